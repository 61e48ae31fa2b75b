// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Fronts that advance over patches, in triangles that are proved near the surface (Ho 1999,
/// chapter 3).
///
/// Unlike the paper, it measures the parts of faces between cuts, not whole faces, so that an edge
/// may cross faces larger than the tolerance. A bite may also reach a vertex of a front, and a
/// repair a patch's outline.
Outcome run_stage(const stage::Greedy_cuts& cuts, const Task& task);

}  // namespace whittle::internal
