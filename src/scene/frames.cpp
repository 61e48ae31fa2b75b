// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/frames.h"

namespace whittle::internal {

Unit_and_up frame_of(const Scene_data& scene) {
  return {scene.meters_per_unit,
          scene.is_z_up || scene.has_frame_of_format ? std::optional(scene.is_z_up) : std::nullopt};
}

Transform conversion(const Unit_and_up& from, const Unit_and_up& to) {
  const double scale =
      from.meters_per_unit && to.meters_per_unit ? *from.meters_per_unit / *to.meters_per_unit : 1;
  if (!from.z_up || !to.z_up || from.z_up == to.z_up) return Transform::scaling(scale);
  const double turned = *to.z_up ? scale : -scale;
  return {{Vec3{scale, 0, 0}, Vec3{0, 0, turned}, Vec3{0, -turned, 0}}, {}};
}

void convert_frame(Scene_data& scene, const Unit_and_up& from, const Unit_and_up& to) {
  const Transform map = conversion(from, to);
  for (Part& part : scene.parts) {
    for (Transform& placement : part.placements) placement = map.after(placement);
  }
  for (Scene_node& node : scene.nodes) {
    if (!node.parent) node.local = map.after(node.local);
  }
  if (to.meters_per_unit) scene.meters_per_unit = to.meters_per_unit;
  scene.is_z_up = to.z_up.value_or(scene.is_z_up);
}

std::optional<Scene_data> in_frame_of(const Scene_data& other, const Scene_data& scene) {
  if (conversion(frame_of(scene), frame_of(other)).is_identity()) return std::nullopt;
  Scene_data converted = scene;
  convert_frame(converted, frame_of(scene), frame_of(other));
  return converted;
}

}  // namespace whittle::internal
