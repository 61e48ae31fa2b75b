// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <stdexcept>

namespace whittle {
/// \addtogroup files
/// @{

/// The base of every exception that Whittle throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file or a mesh cannot be used. The message names the file, the place and the cause.
class Input_error : public Error {
 public:
  using Error::Error;
};

/// A file cannot be written. Whatever stood at its path is still there.
class Output_error : public Error {
 public:
  using Error::Error;
};

/// An option is out of range, or the chosen method cannot honour it.
class Option_error : public Error {
 public:
  using Error::Error;
};

/// @}
}  // namespace whittle
