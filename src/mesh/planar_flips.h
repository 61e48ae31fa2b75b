// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"

namespace whittle::internal {

/// A triangulation of plane points, which lie at z = 0 and keep their numbers.
Corner_table planar_table(const std::vector<Vec2>& points, const std::vector<Triangle>& triangles);

/// Flips its inner edges until it is Delaunay, but for ties.
void make_delaunay(Corner_table& mesh);

}  // namespace whittle::internal
