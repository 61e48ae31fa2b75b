// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Edge collapse in which vertices within a distance may also merge (Garland
/// and Heckbert 1997). Unlike the paper, it merges the pairs in one step, between two runs of
/// collapses.
Outcome run_stage(const stage::Merge_pairs& pairs, const Task& task);

}  // namespace whittle::internal
