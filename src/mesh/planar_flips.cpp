// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/planar_flips.h"

#include "geometry/predicates.h"

namespace whittle::internal {
namespace {

/// Whether the two angles that face the edge add up to clearly more than a straight one.
bool is_encroached(const Vec3& a, const Vec3& b, const Vec3& left, const Vec3& right) {
  const Vec2 first{dot(a - left, b - left), cross(a - left, b - left)[2]};
  const Vec2 second{dot(a - right, b - right), cross(b - right, a - right)[2]};
  return first[0] * second[1] + first[1] * second[0] <
         -1e-9 * (std::abs(first[0] * second[1]) + std::abs(first[1] * second[0]) +
                  std::abs(first[1] * second[1]));
}

}  // namespace

Corner_table planar_table(const std::vector<Vec2>& points, const std::vector<Triangle>& triangles) {
  Wedge_mesh mesh{{}, triangles, {}, {}, {}, {}};
  for (const Vec2& p : points) mesh.positions.push_back({p[0], p[1], 0});
  return Corner_table(mesh, Corner_table::Layout::as_given);
}

void make_delaunay(Corner_table& mesh) {
  const auto turns_left = [&](const Face_edit::Face& face) {
    const Corners t = mesh.corners(face.vertices);
    return orientation({t[0][0], t[0][1]}, {t[1][0], t[1][1]}, {t[2][0], t[2][1]}) > 0;
  };
  std::vector<Corner> pending;
  mesh.for_each_corner([&](Corner c) { pending.push_back(c); });
  // Rounding could make flips go round in a circle.
  for (std::size_t flips = 0, most = 100 * pending.size(); !pending.empty() && flips < most;) {
    const Corner c = pending.back();
    pending.pop_back();
    const Corner other = mesh.opposite(c);
    if (other == no_index ||
        !is_encroached(mesh.position(mesh.source(c)), mesh.position(mesh.target(c)),
                       mesh.position(mesh.source(previous_in_face(c))),
                       mesh.position(mesh.source(previous_in_face(other)))))
      continue;
    const std::optional<Face_edit> edit = mesh.flip(c);
    if (!edit || !std::all_of(edit->new_faces.begin(), edit->new_faces.end(), turns_left)) continue;
    for (const Index f : mesh.apply(*edit)) {
      for (const Corner own : corners_of_face(f)) pending.push_back(own);
    }
    ++flips;
  }
}

}  // namespace whittle::internal
