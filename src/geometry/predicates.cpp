// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/predicates.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

namespace whittle::internal {
namespace {

CGAL::Epick::Point_2 point(const Vec2& p) { return {p[0], p[1]}; }
CGAL::Epick::Point_3 point(const Vec3& p) { return {p[0], p[1], p[2]}; }
CGAL::Epick::Triangle_3 triangle(const Corners& t) {
  return {point(t[0]), point(t[1]), point(t[2])};
}

}  // namespace

int orientation_by_cgal(const Vec2& a, const Vec2& b, const Vec2& c) {
  // These cases are common, and would each fall through CGAL's filter to exact arithmetic.
  if (a == b || b == c || c == a || (a[0] == b[0] && b[0] == c[0]) ||
      (a[1] == b[1] && b[1] == c[1]))
    return 0;
  return CGAL::orientation(point(a), point(b), point(c));
}

int side_of(const Corners& t, const Vec3& p) {
  return CGAL::orientation(point(t[0]), point(t[1]), point(t[2]), point(p));
}

bool is_flat(const Corners& t) { return CGAL::collinear(point(t[0]), point(t[1]), point(t[2])); }

bool meet(const Corners& a, const Corners& b) {
  return CGAL::do_intersect(triangle(a), triangle(b));
}

bool meet(const Corners& t, const Vec3& from, const Vec3& to) {
  return CGAL::do_intersect(triangle(t), CGAL::Epick::Segment_3(point(from), point(to)));
}

bool folded_flat(const Vec3& from, const Vec3& to, const Vec3& a, const Vec3& b) {
  return CGAL::coplanar(point(from), point(to), point(a), point(b)) &&
         CGAL::coplanar_orientation(point(from), point(to), point(a), point(b)) == CGAL::POSITIVE;
}

}  // namespace whittle::internal
