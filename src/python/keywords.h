// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <filesystem>

#include "options/option.h"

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

/// A name, or a path. Each raises TypeError or ValueError, naming the keyword.
std::string name_from(const py::handle& given, const std::string& keyword);
std::filesystem::path path_from(const py::handle& given, const std::string& keyword);

/// The keyword arguments of a call. One that is absent or None leaves its option as it is.
class Keywords {
 public:
  explicit Keywords(const py::dict& given) : left_(given.attr("copy")()) {}

  py::object pop(const char* keyword) { return left_.attr("pop")(keyword, py::none()); }

  /// Takes all that are left by the table of options. It raises TypeError for one that `job`, which
  /// the user knows as `function`, does not have.
  void take_into(internal::Request& request, internal::Job job, const char* function);

 private:
  py::dict left_;
};

}  // namespace whittle::python
