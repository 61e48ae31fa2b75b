// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "visibility/voxel_grid.h"

namespace whittle::internal {

/// The surface between the solid cells and the empty ones, by marching tetrahedra (Doi and Koide
/// 1991). It is a closed manifold without self-intersections, and each of its points is within the
/// diagonal of a cell from the centre of an empty one.
Indexed_mesh voxel_surface(const Voxel_grid& grid);

}  // namespace whittle::internal
