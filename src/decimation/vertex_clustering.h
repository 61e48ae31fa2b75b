// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"

namespace whittle::internal {

/// Merges the vertices in each cell of a grid into one, in one pass over the faces, which may be
/// any soup. Locked vertices stay. A grid so coarse that no face would be left is made finer.
Reduced_mesh cluster_vertices(const Wedge_mesh& mesh, double cell_size,
                              Representative representative);

/// A cell size that leaves a little under `target` faces.
double cell_size_for(const Wedge_mesh& mesh, std::size_t target);

}  // namespace whittle::internal
