// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/contact.h"

#include "geometry/self_intersections.h"

namespace whittle::internal {
namespace {

bool lies_in_front(const Corners& t, const Corners& of, double depth) {
  const Vec3 normal = normalized(area_normal(of));
  return std::all_of(t.begin(), t.end(),
                     [&](const Vec3& p) { return dot(p - of[0], normal) >= -depth; });
}

/// Whether a plane along an edge of each parts them. The plane of either does not count, since it
/// also parts a face from one that leaves it into its solid.
bool edges_graze(const Corners& a, const Corners& b, double depth) {
  constexpr double same_direction = 0.9999;
  const std::array<Vec3, 2> normals{normalized(area_normal(a)), normalized(area_normal(b))};
  for (std::size_t i = 0; i < 9; ++i) {
    const Vec3 axis =
        normalized(cross(a[next_corner(i / 3)] - a[i / 3], b[next_corner(i % 3)] - b[i % 3]));
    if (axis == Vec3{} || std::abs(dot(axis, normals[0])) > same_direction ||
        std::abs(dot(axis, normals[1])) > same_direction)
      continue;
    const auto span = [&](const Corners& t) -> std::pair<double, double> {
      return std::minmax({dot(axis, t[0] - a[0]), dot(axis, t[1] - a[0]), dot(axis, t[2] - a[0])});
    };
    if (std::min(span(a).second - span(b).first, span(b).second - span(a).first) <= depth)
      return true;
  }
  return false;
}

}  // namespace

Contact contact_of(const Triangle& a, const Corners& at_a, const Triangle& b, const Corners& at_b,
                   double depth) {
  if (!triangles_intersect(a, at_a, b, at_b)) return Contact::none;
  return lies_in_front(at_a, at_b, depth) || lies_in_front(at_b, at_a, depth) ||
                 edges_graze(at_a, at_b, depth)
             ? Contact::touching
             : Contact::piercing;
}

}  // namespace whittle::internal
