// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

/// Calls `visit(pixel, barycentric)` for each pixel of a square image whose centre the triangle
/// covers. Centres are at whole x and y, and pixels are numbered row by row.
template <class Visit>
void for_each_covered_pixel(const Corners& t, std::size_t side, const Visit& visit) {
  const auto span = [&](std::size_t d) {
    const auto pixel = [side](double x) {
      const double inside = std::clamp(x, 0.0, static_cast<double>(side));
      const auto below = static_cast<std::int64_t>(inside);
      return static_cast<std::size_t>(below + (static_cast<double>(below) < inside ? 1 : 0));
    };
    return std::pair(pixel(std::min({t[0][d], t[1][d], t[2][d]})),
                     pixel(std::max({t[0][d], t[1][d], t[2][d]}) + 1e-9));
  };
  const auto [left, right] = span(0);
  const auto [top, bottom] = span(1);
  if (left == right || top == bottom) return;
  const double whole = signed_area(t[0].data(), t[1].data(), t[2].data());
  if (whole == 0) return;
  const double inverse = 1 / whole;
  for (std::size_t y = top; y < bottom; ++y) {
    for (std::size_t x = left; x < right; ++x) {
      const Vec2 p{static_cast<double>(x), static_cast<double>(y)};
      const Vec3 b = inverse * Vec3{signed_area(p.data(), t[1].data(), t[2].data()),
                                    signed_area(p.data(), t[2].data(), t[0].data()),
                                    signed_area(p.data(), t[0].data(), t[1].data())};
      if (std::min({b[0], b[1], b[2]}) >= 0) visit(y * side + x, b);
    }
  }
}

}  // namespace whittle::internal
