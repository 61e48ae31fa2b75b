// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/vec3.h"

namespace whittle::internal {

/// Sorts points into the cells of a k-d tree that have about the same weight. Each cell lists its
/// points in ascending order, and the first half of the cells lies on one side of the first cut.
/// There are fewer cells than asked for only if there are fewer points.
std::vector<std::vector<Index>> split_evenly(const std::vector<Vec3>& points,
                                             const std::vector<double>& weights, std::size_t cells);

}  // namespace whittle::internal
