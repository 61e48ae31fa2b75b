// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "options/option.h"

namespace whittle::internal {

/// Throws `Option_error` for a value that is out of its option's range.
void check_ranges(const Request& request);

/// The same, and for options that break a rule of the table. It does not ask for a target.
void check_request(const Request& request);

/// Whether the request says how far to go: by a count, an error or a method's own parameters.
bool has_target(const Request& request);

/// `check_request`, which also asks for a target.
void check_with_target(const Request& request);

/// A term as its user writes it: "--effort best", or "locked_vertices" if no command has it.
std::string as_written(const std::string& term);

}  // namespace whittle::internal
