// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "clustering/patch_growth.h"

namespace whittle::internal {
namespace {

/// The mean plane of some faces.
struct Plane_fit {
  Vec3 origin;
  Vec3 normal{};
  Vec3 moment{};
  double weight = 0;

  void add(const Corners& t) {
    const Vec3 n = area_normal(t);
    normal += n;
    moment += length(n) * (centroid(t) - origin);
    weight += length(n);
  }
  bool holds(const Corners& t, double tolerance) const {
    const Vec3 unit = normalized(normal);
    const Vec3 center = weight > 0 ? (1 / weight) * moment : Vec3{};
    return std::all_of(t.begin(), t.end(), [&](const Vec3& p) {
      return std::abs(dot(p - origin - center, unit)) <= tolerance;
    });
  }
};

/// With `follows`, the plane is fitted anew to each face, since a small seed gives a poor one.
Plane_fit flood(const Patch_surface& surface, Index seed, double tolerance, bool follows,
                Partition& partition, std::vector<Index>& faces) {
  const auto patch = static_cast<Index>(partition.normals.size());
  Plane_fit plane{surface.corners(seed)[0]};
  plane.add(surface.corners(seed));
  partition.patch_of_face[seed] = patch;
  faces = {seed};
  std::vector<Index> refused;
  const auto offer = [&](Index face) {
    if (partition.patch_of_face[face] != no_index) return;
    const Corners t = surface.corners(face);
    Plane_fit next = plane;
    if (follows) next.add(t);
    if (!next.holds(t, tolerance) || !next.holds(surface.corners(seed), tolerance) ||
        !(dot(area_normal(t), plane.normal) > 0 || area(t) <= tolerance * longest_side(t))) {
      refused.push_back(face);
      return;
    }
    plane = next;
    partition.patch_of_face[face] = patch;
    faces.push_back(face);
  };
  for (std::size_t i = 0; i < faces.size() && plane.weight > 0; ++i) {
    for (Halfedge h = 3 * faces[i]; h < 3 * faces[i] + 3; ++h) {
      if (surface.across(h) != no_index) offer(surface.across(h) / 3);
    }
    // The plane is better now than when they were refused.
    if (i + 1 < faces.size() || i == 0) continue;
    for (const Index face : std::exchange(refused, {})) offer(face);
  }
  return plane;
}

}  // namespace

Partition planar_patches(const Patch_surface& surface, double tolerance) {
  std::vector<std::pair<float, Index>> seeds;
  for (Index f = 0; f < surface.faces(); ++f)
    seeds.emplace_back(-static_cast<float>(std::sqrt(area(surface.corners(f)))), f);
  std::sort(seeds.begin(), seeds.end());
  Partition partition{std::vector<Index>(surface.faces(), no_index), {}};
  std::vector<Index> faces;
  for (const auto& [size, seed] : seeds) {
    if (partition.patch_of_face[seed] != no_index) continue;
    Plane_fit plane = flood(surface, seed, tolerance, true, partition, faces);
    if (!std::all_of(faces.begin(), faces.end(),
                     [&](Index f) { return plane.holds(surface.corners(f), tolerance); })) {
      for (const Index f : faces) partition.patch_of_face[f] = no_index;
      plane = flood(surface, seed, tolerance, false, partition, faces);
    }
    partition.normals.push_back(plane.normal);
  }
  return partition;
}

}  // namespace whittle::internal
