// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Whether the factors of a material have gone into the textures of the one that took its place.
struct Folded_factors {
  bool base_color = false;
  bool metallic_roughness = false;
  bool emissive = false;
};

/// Makes one material of those that differ only in their textures and factors, or with `all` of
/// every one, and gives faces of one material one group. A factor in which they differ becomes 1,
/// and the material gets a texture in its place. Returns that for each old material.
///
/// The old materials keep their numbers, since a glTF file may refer to them.
/// \pre Every drawn group has a material.
std::vector<Folded_factors> join_materials(Scene_data& scene, bool all,
                                           std::vector<std::string>& warnings);

}  // namespace whittle::internal
