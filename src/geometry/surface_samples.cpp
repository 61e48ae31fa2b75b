// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/surface_samples.h"

#include "support/hash.h"

namespace whittle::internal {

Surface_samples sample_surface(const Triangle_tree& tree, std::size_t count) {
  Large_vector<double> areas(tree.size());
  parallel_for(tree.size(), 16384,
               [&](std::size_t i) { areas[i] = area(tree.corners(tree.face_in_order(i))); });
  Surface_samples result;
  for (const double a : areas) result.area += a;
  if (!(result.area > 0)) return result;

  result.samples.reserve(count);
  const double step = result.area / static_cast<double>(count);
  constexpr double golden = 0.6180339887498949;
  double passed = 0;
  std::size_t i = 0;
  for (std::size_t s = 0; s < count; ++s) {
    const double at = (static_cast<double>(s) + unit_random(s)) * step;
    while (i < areas.size() && passed + areas[i] <= at) passed += areas[i++];
    if (i == areas.size()) break;
    const double across = (static_cast<double>(s) + 0.5) * golden;
    result.samples.push_back(
        {tree.face_in_order(i),
         barycentric_from_square((at - passed) / areas[i], across - std::floor(across))});
  }
  return result;
}

}  // namespace whittle::internal
