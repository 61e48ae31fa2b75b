// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/corner_watch.h"

#include <utility>

namespace whittle::internal {
namespace {

bool is_on_a_crease(const Corner_table& mesh, Index v) {
  constexpr double crease_cosine = 0.85;
  Vec3 first{};
  bool bends = false;
  mesh.for_each_spoke(v, [&](const Spoke& spoke) {
    const Vec3 normal = normalized(area_normal(mesh.corners(face_of(spoke.corner))));
    if (first == Vec3{}) first = normal;
    bends = bends || dot(first, normal) < crease_cosine;
  });
  return bends;
}

/// The faces that a step leaves, and their names.
struct Surviving_faces {
  Few<Corners> corners;
  Few<Index> names;

  Surviving_faces(const Corner_table& mesh, const std::array<Index, 2>& ends,
                  const std::array<Star, 2>& stars, const Vec3& position) {
    for (std::size_t end = 0; end < 2; ++end) {
      for (const Spoke& spoke : stars[end]) {
        if (spoke.touches(ends[1 - end])) continue;
        corners.push_back({position, mesh.position(spoke.next), mesh.position(spoke.previous)});
        names.push_back(mesh.faces[face_of(spoke.corner)].name);
      }
    }
  }
};

}  // namespace

Corner_watch::Corner_watch(const Corner_table& mesh)
    : points_(mesh.positions()),
      first_(mesh.face_names(), no_index),
      next_(points_.size(), no_index) {
  for (Index v = 0; v < points_.size(); ++v) {
    if (mesh.vertices[v].alive() && is_on_a_crease(mesh, v))
      next_[v] = std::exchange(first_[mesh.faces[face_of(mesh.first_corner(v))].name], v);
  }
}

template <class Visit>
void Corner_watch::for_each_point(const Corner_table& mesh, const std::array<Index, 2>& ends,
                                  const std::array<Star, 2>& stars, const Visit& visit) const {
  for (std::size_t end = 0; end < 2; ++end) {
    for (const Spoke& spoke : stars[end]) {
      const Index name = mesh.faces[face_of(spoke.corner)].name;
      if (end == 1 && spoke.touches(ends[0])) continue;
      for (Index point = first_[name]; point != no_index; point = next_[point]) visit(point, name);
    }
  }
}

bool Corner_watch::has_points(const Corner_table& mesh, const std::array<Star, 2>& stars) const {
  const auto holds = [&](const Spoke& spoke) {
    return first_[mesh.faces[face_of(spoke.corner)].name] != no_index;
  };
  return std::any_of(stars[0].begin(), stars[0].end(), holds) ||
         std::any_of(stars[1].begin(), stars[1].end(), holds);
}

double Corner_watch::farthest(const Corner_table& mesh, const std::array<Index, 2>& ends,
                              const std::array<Star, 2>& stars, const Vec3& position) const {
  if (!has_points(mesh, stars)) return 0;
  const Surviving_faces faces(mesh, ends, stars, position);
  double most = 0;
  if (faces.names.empty()) return most;
  for_each_point(mesh, ends, stars, [&](Index point, Index name) {
    // Most points are near enough to the face that they have.
    const auto own = std::find(faces.names.begin(), faces.names.end(), name);
    if (own == faces.names.end() ||
        project(points_[point], faces.corners[own - faces.names.begin()]).squared_distance > most)
      most = std::max(most, assign_to_nearest(points_[point], faces.corners).squared_distance);
  });
  return most;
}

void Corner_watch::commit(const Corner_table& mesh, const std::array<Index, 2>& ends,
                          const std::array<Star, 2>& stars, const Vec3& position) {
  if (!has_points(mesh, stars)) return;
  const Surviving_faces faces(mesh, ends, stars, position);
  if (faces.names.empty()) return;
  Few<Index> points;
  for_each_point(mesh, ends, stars, [&](Index point, Index /*name*/) { points.push_back(point); });
  for (const Index name : faces.names) first_[name] = no_index;
  for (const Index point : points)
    next_[point] = std::exchange(
        first_[faces.names[assign_to_nearest(points_[point], faces.corners).triangle]], point);
}

}  // namespace whittle::internal
