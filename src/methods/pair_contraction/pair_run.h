// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse in which vertices within `Simplify_options::pair_distance` may also merge (Garland
/// and Heckbert 1997). Unlike the paper, it merges the pairs in one step, between two runs of
/// collapses.
Outcome collapse_with_pairs(const Task& task);

}  // namespace whittle::internal
