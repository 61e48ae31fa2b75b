// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/facing.h"

namespace whittle::internal {
namespace {

/// Each pass turns the direction toward the face that is farthest from it.
constexpr int most_corrections = 8;

/// The normal that is farthest from `up`, if any fails to face it. Gives up, with the zero vector,
/// at one that looks far the other way.
std::optional<Vec3> steepest_beyond(const Wedge_mesh& mesh, const Vec3& up, double hopeless) {
  std::optional<Vec3> steepest;
  for (const Triangle& t : mesh.triangles) {
    const Vec3 normal = area_normal(corners_of(mesh.positions, t));
    if (dot(normal, up) >= 0) continue;
    if (dot(normalized(normal), up) < hopeless) return Vec3{};
    if (!steepest || dot(normalized(normal) - *steepest, up) < 0) steepest = normalized(normal);
  }
  return steepest;
}

}  // namespace

Facing::Facing(const Wedge_mesh& original) {
  constexpr std::size_t samples = 4096;
  Vec3 sum{};
  double total = 0;
  for (std::size_t f = 0; f < original.triangles.size();
       f += original.triangles.size() / samples + 1) {
    const Vec3 normal = area_normal(corners_of(original.positions, original.triangles[f]));
    sum += normal;
    total += length(normal);
  }
  // The normals of a closed surface cancel.
  if (!(length(sum) > 0.05 * total)) return;
  Vec3 axis{};
  const auto largest = static_cast<std::size_t>(
      std::max_element(sum.begin(), sum.end(),
                       [](double a, double b) { return std::abs(a) < std::abs(b); }) -
      sum.begin());
  axis[largest] = sum[largest] < 0 ? -1 : 1;
  if (!steepest_beyond(original, axis, 0)) {
    up_ = axis;
    return;
  }
  Vec3 up = normalized(sum);
  for (int pass = 0; pass < most_corrections; ++pass) {
    const std::optional<Vec3> steepest = steepest_beyond(original, up, -0.5);
    if (!steepest) up_ = up;
    if (!steepest || *steepest == Vec3{}) return;
    up = normalized(up - 1.5 * dot(up, *steepest) * *steepest);
  }
}

void Facing::mark(Corner_table& original) const {
  Large_vector<std::uint8_t> of_faces(original.faces.size());
  parallel_for(of_faces.size(), 8192, [&](std::size_t f) {
    of_faces[f] =
        static_cast<std::uint8_t>(of_face(area_normal(original.corners(static_cast<Index>(f)))));
  });
  parallel_for(original.vertices.size(), 8192, [&](std::size_t v) {
    std::uint8_t bits = all_directions;
    original.for_each_spoke(static_cast<Index>(v),
                            [&](const Spoke& spoke) { bits &= of_faces[face_of(spoke.corner)]; });
    original.vertices[v].facing = bits;
  });
}

}  // namespace whittle::internal
