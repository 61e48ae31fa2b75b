// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/drawn_scene.h"

#include "geometry/triangle.h"

namespace whittle::internal {
namespace {

/// Instances are copied if that gives at most twice the faces that are stored, or twice this many.
constexpr std::size_t least_copied_faces = 500000;

}  // namespace

Drawn_scene::Drawn_scene(const Scene_data& scene) {
  if (scene.is_one_mesh()) {
    layers_ = {scene.parts.data()};
    return;
  }
  std::size_t room = 0;
  for (const Part& part : scene.parts) room += part.mesh.triangles.size();
  room = std::max(room, least_copied_faces);

  const bool copies_all = scene.faces() <= 2 * room;
  for (const Part& part : scene.parts) {
    const bool can_stay = part.placements.size() > 1 && !part.is_posed() &&
                          !part.mesh.triangles.empty() &&
                          std::all_of(part.placements.begin(), part.placements.end(),
                                      [](const Transform& t) { return t.is_invertible(); });
    if (can_stay && !copies_all) {
      layers_.push_back(&part);
      continue;
    }
    for (std::size_t i = 0; i < part.placements.size(); ++i)
      append_part(joined_, part, part.placements[i], part.pose(i));
  }
  if (!joined_.groups.empty()) layers_.insert(layers_.begin(), &joined_);
}

std::vector<double> drawn_areas(const Part& part) {
  const auto area_under = [&](const Transform& map) {
    const Transform cofactors = map.cofactors();
    double sum = 0;
    for (const Triangle& t : part.mesh.triangles)
      sum += 0.5 * length(cofactors.direction(area_normal(corners_of(part.mesh.positions, t))));
    return sum;
  };
  const double stored = area_under({});
  std::vector<double> areas;
  for (const Transform& placement : part.placements)
    areas.push_back(placement.keeps_angles()
                        ? stored * std::pow(std::abs(placement.determinant()), 2.0 / 3)
                        : area_under(placement));
  return areas;
}

double Drawn_scene::area() const {
  double sum = 0;
  for (const Part* layer : layers_) {
    for (const double own : drawn_areas(*layer)) sum += own;
  }
  return sum;
}

double Drawn_scene::volume(const Vec3& origin) const {
  double sum = 0;
  for (const Part* layer : layers_) {
    // The volume is linear in the cones' tip, so one pass serves every placement.
    const Vec3 tip = layer->placements[0].inverse().point(origin);
    double at_tip = 0;
    Vec3 slope{};
    for (const Triangle& t : layer->mesh.triangles) {
      const Vec3 normal = area_normal(corners_of(layer->mesh.positions, t));
      at_tip += dot(layer->mesh.positions[t[0]] - tip, normal);
      slope += normal;
    }
    for (const Transform& placement : layer->placements)
      sum += std::abs(placement.determinant()) *
             (at_tip - dot(slope, placement.inverse().point(origin) - tip));
  }
  return sum / 6;
}

}  // namespace whittle::internal
