// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle {
/// \addtogroup blocks
/// @{

/// The corners of a closed polygon in the plane, wound either way.
using Polygon_ring = std::vector<std::array<double, 2>>;

/// Triangulates a polygon by clipping ears, the smallest angle first, on exact predicates.
///
/// The corners are numbered through the outline, and then through each hole. With n corners and h
/// holes there are n + 2h - 2 triangles, all counter-clockwise. Collinear corners cause none
/// without area.
///
/// \pre The holes lie inside the outline, and no rings cross.
/// \throws Input_error if a ring has under three corners or one that is not finite, or if the ears
/// run out.
std::vector<Triangle> triangulate_polygon(const Polygon_ring& outline,
                                          const std::vector<Polygon_ring>& holes = {});

/// @}
}  // namespace whittle
