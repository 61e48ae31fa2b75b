// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdio>
#include <functional>

// For a program that answers another through a pipe, and runs code that may crash or hang.
namespace whittle::internal {

/// Returns standard output, and sends whatever else is printed there nowhere. The program ends when
/// nobody holds the other end of the pipe any more. Null if that fails.
std::FILE* take_standard_output();

/// Runs `attempt` in a copy of the process. If it returns true within so many seconds of the
/// processor, the program goes on as that copy. If not, or if it crashes, nothing has happened.
/// \pre No worker threads have been started, since a copy has none.
bool try_within(double seconds, const std::function<bool()>& attempt);

}  // namespace whittle::internal
