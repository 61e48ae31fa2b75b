// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/solids.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// As the public `check_solids`.
inline std::optional<Solid_check> check_solids(const Scene_data& scene) {
  constexpr std::size_t most_faces_of_instances = 2000000;
  std::size_t stored = 0;
  for (const Part& part : scene.parts) stored += part.mesh.triangles.size();
  if (scene.faces() > stored + most_faces_of_instances) return std::nullopt;
  return check_solids(Flat_scene(scene).mesh());
}

}  // namespace whittle::internal
