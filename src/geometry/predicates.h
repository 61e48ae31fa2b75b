// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

int orientation_by_cgal(const Vec2& a, const Vec2& b, const Vec2& c);

/// Exactly: 1 if a, b, c turn left, -1 if they turn right, and 0 on a line.
inline int orientation(const Vec2& a, const Vec2& b, const Vec2& c) {
  // Clear cases are settled in line; the margin is many times the rounding error (Shewchuk 1997).
  const double left = (b[0] - a[0]) * (c[1] - a[1]);
  const double right = (b[1] - a[1]) * (c[0] - a[0]);
  if (std::abs(left - right) > 1e-14 * (std::abs(left) + std::abs(right)) + 1e-290)
    return left > right ? 1 : -1;
  return orientation_by_cgal(a, b, c);
}

/// Exactly: 1 if `p` is in front of the triangle, -1 behind it, and 0 in its plane.
int side_of(const Corners& t, const Vec3& p);

/// Exactly: whether the triangle has no area.
bool is_flat(const Corners& t);

/// Exactly: whether a triangle with area has a point in common with another, or with a segment.
bool meet(const Corners& a, const Corners& b);
bool meet(const Corners& t, const Vec3& from, const Vec3& to);

/// Exactly: whether the triangles from an edge to `a` and to `b` lie in one plane, on one side of
/// it.
bool folded_flat(const Vec3& from, const Vec3& to, const Vec3& a, const Vec3& b);

}  // namespace whittle::internal
