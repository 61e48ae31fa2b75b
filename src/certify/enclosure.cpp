// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/enclosure.h"

#include <set>

#include "geometry/predicates.h"
#include "mesh/components.h"
#include "support/hash.h"

namespace whittle::internal {
namespace {

double squared_distance_between(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const Vec3 n = cross(b - a, d - c);
  const double s = dot(cross(c - a, d - c), n);
  const double t = dot(cross(c - a, b - a), n);
  // Otherwise an end is nearest, and the ends are measured against the whole triangles.
  return s > 0 && s < dot(n, n) && t > 0 && t < dot(n, n) ? square(dot(c - a, n)) / dot(n, n)
                                                          : infinity;
}

/// \pre They do not meet.
bool are_within(const Corners& a, const Corners& b, double distance) {
  for (std::size_t i = 0; i < 3; ++i) {
    double least = std::min(project(a[i], b).squared_distance, project(b[i], a).squared_distance);
    for (std::size_t j = 0; j < 3; ++j)
      least = std::min(least,
                       squared_distance_between(a[i], a[next_corner(i)], b[j], b[next_corner(j)]));
    if (least <= square(distance)) return true;
  }
  return false;
}

/// How often a closed surface winds around a point that is not on it, by the faces that a ray
/// passes.
int winding_number(const Triangle_tree& surface, const Vec3& p, double reach) {
  for (std::uint64_t attempt = 0;; ++attempt) {
    const Vec3 far =
        p + reach * Vec3{1, 0.01 * unit_random(2 * attempt), 0.01 * unit_random(2 * attempt + 1)};
    int winding = 0;
    bool grazes = false;
    surface.for_each_near(box_of({p, far, far}), [&](Index f) {
      const Corners t = surface.corners(f);
      if (is_flat(t) || !meet(t, p, far)) return;
      for (std::size_t k = 0; k < 3; ++k)
        grazes = grazes || side_of({p, t[k], t[next_corner(k)]}, far) == 0;
      winding += side_of(t, far);
    });
    if (!grazes) return winding;
  }
}

/// Whether `holds` for a vertex of each connected piece.
template <class Holds>
bool for_all_pieces(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
                    const Holds& holds) {
  const std::vector<Index> pieces = connected_pieces(triangles, positions.size());
  const std::set<Index> vertices(pieces.begin(), pieces.end());
  return std::all_of(vertices.begin(), vertices.end(),
                     [&](Index v) { return holds(positions[v]); });
}

}  // namespace

bool Enclosure::is_clear(const Corners& face) const {
  if (is_flat(face)) return false;
  const Box box = box_of(face).widened(margin_);
  const Vec3 normal = normalized(area_normal(face));
  const double slack =
      margin_ + 1e-9 * (length(face[0]) + box.diagonal()) / std::min(1.0, 1e3 * roundness(face));
  bool clear = true;
  tree_.for_each_near(box, [&](Index f) {
    const Corners t = tree_.corners(f);
    if (!clear || !box.overlaps(box_of(t))) return;
    const auto [low, high] = std::minmax(
        {dot(t[0] - face[0], normal), dot(t[1] - face[0], normal), dot(t[2] - face[0], normal)});
    if (low > slack || high < -slack) return;
    const bool meets =
        is_flat(t) ? meet(face, t[0], t[1]) || meet(face, t[1], t[2]) : meet(face, t);
    clear = !meets && !are_within(face, t, margin_);
  });
  return clear;
}

double Enclosure::reach_around(const std::vector<Vec3>& positions,
                               const std::vector<Triangle>& triangles) const {
  Box both = bounding_box(positions, triangles);
  both.add(bounding_box(solid_.positions, solid_.triangles));
  return 2 * both.diagonal();
}

bool Enclosure::has_surface_inside(const std::vector<Vec3>& positions,
                                   const std::vector<Triangle>& triangles) const {
  const Triangle_tree hull(positions, triangles);
  const double reach = reach_around(positions, triangles);
  return for_all_pieces(solid_.positions, solid_.triangles,
                        [&](const Vec3& p) { return winding_number(hull, p, reach) > 0; });
}

// The hull's surface is then wholly outside the solid, and the solid's wholly inside the hull.
bool Enclosure::is_inside(const std::vector<Vec3>& positions,
                          const std::vector<Triangle>& triangles) const {
  const double reach = reach_around(positions, triangles);
  return has_surface_inside(positions, triangles) &&
         for_all_pieces(positions, triangles,
                        [&](const Vec3& p) { return winding_number(tree_, p, reach) == 0; });
}

}  // namespace whittle::internal
