// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Adds to a report with its counts what the task's results show: why the run stopped, where it
/// fell short of the plan, and what about the input steered it.
void add_findings(const Task& task, const Outcome& outcome, Report& result);

}  // namespace whittle::internal
