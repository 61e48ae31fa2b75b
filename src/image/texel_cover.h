// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

/// A triangle in texel units, where the centre of texel (x, y) lies at (x, y). Heights are zero.
inline Corners in_texels(Corners uv, std::size_t width, std::size_t height) {
  for (Vec3& p : uv)
    p = {p[0] * static_cast<double>(width) - 0.5, (1 - p[1]) * static_cast<double>(height) - 0.5,
         0};
  return uv;
}

/// Calls `visit(y, first_x, last_x)` for each row of the texels that bilinear look-ups within the
/// triangle can touch: those less than one texel from it along both axes.
template <class Visit>
void for_each_touched_row(const Corners& t, const Visit& visit) {
  const Box box = box_of(t);
  for (auto y = static_cast<long long>(std::floor(box.low[1]));
       y <= static_cast<long long>(std::ceil(box.high[1])); ++y) {
    double left = infinity;
    double right = -infinity;
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(
          t[k], t[next_corner(k)], [](const Vec3& a, const Vec3& b) { return a[1] < b[1]; });
      const double from = std::max(low[1], static_cast<double>(y - 1));
      const double to = std::min(high[1], static_cast<double>(y + 1));
      if (from > to) continue;
      const double rise = high[1] - low[1];
      for (const double share :
           {rise > 0 ? (from - low[1]) / rise : 0, rise > 0 ? (to - low[1]) / rise : 1}) {
        left = std::min(left, low[0] + share * (high[0] - low[0]));
        right = std::max(right, low[0] + share * (high[0] - low[0]));
      }
    }
    if (left <= right)
      visit(y, static_cast<long long>(std::floor(left)), static_cast<long long>(std::ceil(right)));
  }
}

}  // namespace whittle::internal
