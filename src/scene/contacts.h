// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Where the meshes of a scene share a border or a wall, in world space.
struct Scene_contacts {
  /// The parts that are drawn, in sets that can be simplified as one mesh.
  std::vector<std::vector<std::size_t>> sets;
  /// For each part, the shared vertices that must stay, since one side is instanced or can move.
  std::vector<std::vector<Index>> locked;
  /// How near vertices had to be, in world units.
  double tolerance = 0;
  /// For each part, all of its shared vertices, and the parts that it shares them with.
  std::vector<std::vector<Index>> shared = {};
  std::vector<std::vector<Index>> neighbours = {};
};

/// Every drawn part by itself.
Scene_contacts without_contacts(const Scene_data& scene);

/// `tolerance` follows the rounding of floats, unless it is given.
Scene_contacts find_contacts(const Scene_data& scene, const Box& box,
                             std::optional<double> tolerance);

}  // namespace whittle::internal
