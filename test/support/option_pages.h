// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

// The files that are generated from the table of options.
namespace whittle::test {

/// doc/options.md
std::string option_reference();
/// The types of Python's keywords.
std::string python_keywords();

}  // namespace whittle::test
