// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle_tree.h"

namespace whittle::internal {

struct Surface_sample {
  Index face;
  Vec3 barycentric;
};

struct Surface_samples {
  std::vector<Surface_sample> samples;
  double area = 0;
};

/// About `count` points, spread evenly by area and listed along the tree's Z-order. Each stands
/// for its own stretch of that order, which gives less variance than independent draws.
Surface_samples sample_surface(const Triangle_tree& tree, std::size_t count);

}  // namespace whittle::internal
