// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/triangle.h"

namespace whittle::internal {

Box bounding_box(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles) {
  std::vector<std::uint8_t> used(positions.size());
  for (const Triangle& t : triangles) {
    for (const Index v : t) used[v] = 1;
  }
  Box box;
  for (std::size_t v = 0; v < positions.size(); ++v) {
    if (used[v] != 0) box.add(positions[v]);
  }
  return box;
}

}  // namespace whittle::internal
