// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/surface_samples.h"

#include "support/hash.h"

namespace whittle::internal {

Surface_samples sample_surface(const Triangle_tree& tree, std::size_t count) {
  Large_vector<double> ends(tree.size());
  parallel_for(tree.size(), 16384,
               [&](std::size_t i) { ends[i] = area(tree.corners(tree.face_in_order(i))); });
  Surface_samples result;
  for (double& end : ends) end = result.area += end;
  if (!(result.area > 0)) return result;

  result.samples.resize(count);
  const double step = result.area / static_cast<double>(count);
  const double last = std::nextafter(result.area, 0.0);
  for_each_chunk(count, 8192, [&](std::size_t begin, std::size_t end) {
    constexpr double golden = 0.6180339887498949;
    auto i = static_cast<std::size_t>(
        std::lower_bound(ends.begin(), ends.end(), static_cast<double>(begin) * step) -
        ends.begin());
    for (std::size_t s = begin; s < end; ++s) {
      const double at = std::min((static_cast<double>(s) + unit_random(s)) * step, last);
      while (ends[i] <= at) ++i;
      const double passed = i == 0 ? 0 : ends[i - 1];
      const double across = (static_cast<double>(s) + 0.5) * golden;
      result.samples[s] = {
          tree.face_in_order(i),
          barycentric_from_square((at - passed) / (ends[i] - passed), across - std::floor(across))};
    }
  });
  return result;
}

}  // namespace whittle::internal
