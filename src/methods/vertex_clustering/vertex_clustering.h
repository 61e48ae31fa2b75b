// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Merges the vertices in each cell of a grid into one, in one pass over the faces, which may be
/// any soup (Rossignac and Borrel 1993). Locked vertices stay.
///
/// Unlike the paper, it places that vertex as Lindstrom 2000 does unless it is `plain`, drops the
/// faces that shrink to lines and points, and makes a grid finer that would leave no face.
Outcome run_stage(const stage::Cluster_vertices& grid, const Task& task);

}  // namespace whittle::internal
