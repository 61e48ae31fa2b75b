// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <filesystem>

#include "whittle/error.h"
#include "whittle/options.h"

namespace whittle::python {

namespace py = pybind11;

/// Text from a file need not be UTF-8. These two keep its bytes, as Python does for file names.
py::str text_of(const std::string& bytes);
std::string bytes_of(const py::handle& text);

template <class Value>
using Choices = std::vector<std::pair<std::string, Value>>;

template <class Value>
Value choice_of(const py::handle& word, const std::string& keyword, const Choices<Value>& choices) {
  std::string known;
  for (const auto& [name, value] : choices) {
    if (word.equal(py::str(name))) return value;
    known += (known.empty() ? "'" : ", '") + name + "'";
  }
  throw Option_error(keyword + " must be one of " + known + ", not " + std::string(py::repr(word)));
}

template <class Value>
const std::string& name_of(Value value, const Choices<Value>& choices) {
  return std::find_if(choices.begin(), choices.end(),
                      [&](const auto& choice) { return choice.second == value; })
      ->first;
}

/// A number from 0 to 1, or a string such as "25%".
struct Share {
  double value;
};

/// What was given for a keyword, as a `Value`. It raises TypeError or ValueError, naming the
/// keyword.
template <class Value>
Value converted(const py::handle& given, const std::string& keyword);
template <>
bool converted(const py::handle& given, const std::string& keyword);
template <>
double converted(const py::handle& given, const std::string& keyword);
/// From zero.
template <>
py::ssize_t converted(const py::handle& given, const std::string& keyword);
/// These two are counts, from one.
template <>
std::size_t converted(const py::handle& given, const std::string& keyword);
template <>
unsigned converted(const py::handle& given, const std::string& keyword);
template <>
Share converted(const py::handle& given, const std::string& keyword);
template <>
Length converted(const py::handle& given, const std::string& keyword);
template <>
std::string converted(const py::handle& given, const std::string& keyword);
template <>
std::filesystem::path converted(const py::handle& given, const std::string& keyword);

/// The keyword arguments of a call. One that is absent or None leaves its option as it is.
class Keywords {
 public:
  explicit Keywords(const py::dict& given) : left_(given.attr("copy")()) {}

  py::object pop(const char* keyword) { return left_.attr("pop")(keyword, py::none()); }

  template <class Value>
  std::optional<Value> get(const char* keyword) {
    const py::object given = pop(keyword);
    return given.is_none() ? std::nullopt : std::optional(converted<Value>(given, keyword));
  }
  template <class Value>
  std::vector<Value> get_list(const char* keyword) {
    std::vector<Value> list;
    const py::object given = pop(keyword);
    if (given.is_none()) return list;
    if (!py::isinstance<py::iterable>(given) || py::isinstance<py::str>(given))
      throw py::type_error(std::string(keyword) + " takes a list, not " +
                           std::string(py::repr(given)));
    for (const py::handle item : given) list.push_back(converted<Value>(item, keyword));
    return list;
  }
  template <class Value>
  void take(const char* keyword, Value& option) {
    option = get<Value>(keyword).value_or(option);
  }
  template <class Value>
  void take(const char* keyword, std::optional<Value>& option) {
    option = get<Value>(keyword);
  }
  template <class Value>
  void take(const char* keyword, Value& option, const Choices<Value>& choices) {
    if (const py::object given = pop(keyword); !given.is_none())
      option = choice_of(given, keyword, choices);
  }

  /// Raises TypeError for a keyword that nothing took.
  void finish(const char* function) const;

 private:
  py::dict left_;
};

}  // namespace whittle::python
