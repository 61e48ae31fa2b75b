// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/keywords.h"

#include <fmt/core.h>

#include <charconv>

namespace whittle::python {
namespace {

std::string complaint(const py::handle& given, const std::string& keyword, const char* wanted) {
  return fmt::format("{} takes {}, not {}", keyword, wanted, std::string(py::repr(given)));
}

double real_of(const py::handle& given, const std::string& keyword, const char* wanted) {
  if (py::isinstance<py::bool_>(given) || !py::hasattr(given, "__float__"))
    throw py::type_error(complaint(given, keyword, wanted));
  return given.attr("__float__")().cast<double>();
}

/// A number, which may be spelled as on the command line, and whether it is a percentage.
std::pair<double, bool> amount_of(const py::handle& given, const std::string& keyword) {
  const char* wanted = "a number, or a percentage such as '0.1%'";
  if (!py::isinstance<py::str>(given)) return {real_of(given, keyword, wanted), false};
  const std::string text = bytes_of(given);
  double value = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_percentage = std::string_view(rest) == "%";
  if (error != std::errc() || (*rest != 0 && !is_percentage))
    throw Option_error(complaint(given, keyword, wanted));
  return {value, is_percentage};
}

}  // namespace

py::str text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "surrogateescape");
}

std::string bytes_of(const py::handle& text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

template <>
bool converted(const py::handle& given, const std::string& keyword) {
  if (!given.equal(py::bool_(true)) && !given.equal(py::bool_(false)))
    throw py::type_error(complaint(given, keyword, "True or False"));
  return given.equal(py::bool_(true));
}

template <>
double converted(const py::handle& given, const std::string& keyword) {
  return real_of(given, keyword, "a number");
}

template <>
py::ssize_t converted(const py::handle& given, const std::string& keyword) {
  if (py::isinstance<py::bool_>(given) || PyIndex_Check(given.ptr()) == 0)
    throw py::type_error(complaint(given, keyword, "a whole number"));
  const py::ssize_t value = PyNumber_AsSsize_t(given.ptr(), nullptr);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (value < 0) throw Option_error(complaint(given, keyword, "no negative number"));
  return value;
}

template <>
std::size_t converted(const py::handle& given, const std::string& keyword) {
  const auto count = converted<py::ssize_t>(given, keyword);
  if (count == 0) throw Option_error(complaint(given, keyword, "a number of at least 1"));
  return static_cast<std::size_t>(count);
}

template <>
unsigned converted(const py::handle& given, const std::string& keyword) {
  return static_cast<unsigned>(std::min<std::size_t>(converted<std::size_t>(given, keyword),
                                                     std::numeric_limits<int>::max()));
}

template <>
Share converted(const py::handle& given, const std::string& keyword) {
  const auto [value, is_percentage] = amount_of(given, keyword);
  return {is_percentage ? value / 100 : value};
}

template <>
Length converted(const py::handle& given, const std::string& keyword) {
  const auto [value, is_percentage] = amount_of(given, keyword);
  if (!(value >= 0)) throw Option_error(complaint(given, keyword, "a length that is not negative"));
  return is_percentage ? Length::percent(value) : Length::units(value);
}

template <>
std::string converted(const py::handle& given, const std::string& keyword) {
  if (!py::isinstance<py::str>(given)) throw py::type_error(complaint(given, keyword, "a name"));
  return bytes_of(given);
}

template <>
std::filesystem::path converted(const py::handle& given, const std::string& keyword) {
  auto bytes = py::module_::import("os").attr("fsencode")(given).cast<std::string>();
  if (bytes.find('\0') != std::string::npos)
    throw Option_error(complaint(given, keyword, "a path without a null"));
  return bytes;
}

void Keywords::finish(const char* function) const {
  if (!left_.empty())
    throw py::type_error(fmt::format("{}() got an unexpected keyword argument {}", function,
                                     std::string(py::repr(left_.begin()->first))));
}

}  // namespace whittle::python
