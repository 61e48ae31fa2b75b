// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/keywords.h"

#include <fmt/format.h>

#include <charconv>

#include "python/arrays.h"

namespace whittle::python {
namespace {

using internal::Syntax;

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

std::size_t whole_from(const py::handle& given, const std::string& keyword, py::ssize_t least) {
  if (py::isinstance<py::bool_>(given) || PyIndex_Check(given.ptr()) == 0)
    throw py::type_error(complaint(given, keyword, "a whole number"));
  const py::ssize_t value = PyNumber_AsSsize_t(given.ptr(), nullptr);
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (value < least)
    throw Option_error(
        complaint(given, keyword, value < 0 ? "no negative number" : "a number of at least 1"));
  return static_cast<std::size_t>(value);
}

Length length_from(const py::handle& given, const std::string& keyword) {
  const auto [value, is_percentage] = amount_of(given, keyword);
  if (!(value >= 0)) throw Option_error(complaint(given, keyword, "a length that is not negative"));
  return is_percentage ? Length::percent(value) : Length::units(value);
}

internal::Value value_from(const py::handle& given, const internal::Option& option) {
  const std::string keyword = option.keyword();
  switch (option.type.syntax) {
    case Syntax::flag:
    case Syntax::toggle:
      if (!given.equal(py::bool_(true)) && !given.equal(py::bool_(false)))
        throw py::type_error(complaint(given, keyword, "True or False"));
      return given.equal(py::bool_(true));
    case Syntax::count:
      return whole_from(given, keyword, 1);
    case Syntax::index:
      return whole_from(given, keyword, 0);
    case Syntax::real:
      return real_of(given, keyword, "a number");
    case Syntax::share: {
      const auto [value, is_percentage] = amount_of(given, keyword);
      return is_percentage ? value / 100 : value;
    }
    case Syntax::tolerance:
      return given.equal(py::str("off")) ? Length::units(0) : length_from(given, keyword);
    case Syntax::length:
      return length_from(given, keyword);
    case Syntax::choice: {
      Choices<std::string> choices;
      for (const std::string& word : option.words) choices.emplace_back(word, word);
      return choice_of(given, keyword, choices);
    }
    case Syntax::bytes:
      return py::isinstance<py::str>(given) ? internal::bytes_from_text(bytes_of(given), keyword)
                                            : whole_from(given, keyword, 1);
    case Syntax::triple: {
      if (!py::isinstance<py::sequence>(given) || py::isinstance<py::str>(given) ||
          py::len(given) != 3)
        throw py::type_error(complaint(given, keyword, "three numbers"));
      const auto number = [&](int i) {
        return real_of(given[py::int_(i)], keyword, "three numbers");
      };
      return Position{number(0), number(1), number(2)};
    }
    case Syntax::elements:
      return index_rows<Index>(py::reinterpret_borrow<py::buffer>(given), keyword.c_str());
    case Syntax::edges: {
      std::vector<Index> ends;
      for (const auto& edge : index_rows<std::array<Index, 2>>(
               py::reinterpret_borrow<py::buffer>(given), keyword.c_str()))
        ends.insert(ends.end(), edge.begin(), edge.end());
      return ends;
    }
    default:
      return option.name == "scratch" ? path_from(given, keyword).string()
                                      : name_from(given, keyword);
  }
}

void store(const py::object& given, const internal::Option& option) {
  const std::string keyword = option.keyword();
  if (option.type.syntax == Syntax::named_weight) {
    for (const auto& [name, weight] : py::dict(given))
      option.store(std::pair(name_from(name, keyword), real_of(weight, keyword, "a number")));
  } else if (option.type.syntax == Syntax::named_length) {
    for (const auto& [name, size] : py::dict(given))
      option.store(std::pair(name_from(name, keyword), length_from(size, keyword)));
  } else if (!option.is_list()) {
    option.store(value_from(given, option));
  } else if (py::isinstance<py::iterable>(given) && !py::isinstance<py::str>(given)) {
    for (const py::handle item : given) option.store(value_from(item, option));
  } else {
    throw py::type_error(complaint(given, keyword, "a list"));
  }
}

}  // namespace

py::str text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "surrogateescape");
}

std::string bytes_of(const py::handle& text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

std::string name_from(const py::handle& given, const std::string& keyword) {
  if (!py::isinstance<py::str>(given)) throw py::type_error(complaint(given, keyword, "a name"));
  return bytes_of(given);
}

std::filesystem::path path_from(const py::handle& given, const std::string& keyword) {
  auto bytes = py::module_::import("os").attr("fsencode")(given).cast<std::string>();
  if (bytes.find('\0') != std::string::npos)
    throw Option_error(complaint(given, keyword, "a path without a null"));
  return bytes;
}

void Keywords::take_into(internal::Request& request, internal::Job job, const char* function) {
  for (const internal::Option& option : internal::option_table(request)) {
    if ((option.jobs & job) == 0) continue;
    const py::object given = pop(option.keyword().c_str());
    if (given.is_none()) continue;
    request.given.insert(option.name);
    store(given, option);
  }
  if (!left_.empty())
    throw py::type_error(fmt::format("{}() got an unexpected keyword argument {}", function,
                                     std::string(py::repr(left_.begin()->first))));
}

}  // namespace whittle::python
