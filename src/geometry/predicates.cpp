// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/predicates.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

namespace whittle::internal {
namespace {

CGAL::Epick::Point_2 point(const Vec2& p) { return {p[0], p[1]}; }
CGAL::Epick::Point_3 point(const Vec3& p) { return {p[0], p[1], p[2]}; }

}  // namespace

int orientation(const Vec2& a, const Vec2& b, const Vec2& c) {
  // These cases are common, and would each fall through CGAL's filter to exact arithmetic.
  if (a == b || b == c || c == a || (a[0] == b[0] && b[0] == c[0]) ||
      (a[1] == b[1] && b[1] == c[1]))
    return 0;
  return CGAL::orientation(point(a), point(b), point(c));
}

bool is_flat(const Corners& t) { return CGAL::collinear(point(t[0]), point(t[1]), point(t[2])); }

}  // namespace whittle::internal
