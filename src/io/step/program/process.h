// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

namespace whittle::step {

/// Ends this program when nobody holds the other end of the pipe any more.
void end_with_reader(int output);

/// Runs `attempt` in a copy of the process. If it returns true within so many seconds of the
/// processor, the program goes on as that copy. If not, or if it crashes, nothing has happened.
/// \pre No worker threads have been started, since a copy has none.
bool try_within(double seconds, const std::function<bool()>& attempt);

}  // namespace whittle::step
