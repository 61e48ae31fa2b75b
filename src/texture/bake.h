// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"
#include "whittle/texture.h"

namespace whittle::internal {

/// Takes from the drawn meshes all that a bake replaces: texture coordinates, colours, normals and
/// tangents.
void strip_looks(Scene_data& scene);

struct Bake_settings {
  Bake_options options;
  /// Of the faces, which an unset size follows.
  double share = 1;
  /// Whether faces may span several materials, which then all become one.
  bool is_proxy = false;
};

/// Throws `Input_error` if a bake would lose a texture of the scene, or spoil one.
void check_bakeable(const Scene_data& scene);

/// About the most that a bake of the scene holds in images, from their headers.
std::uint64_t bytes_for_bake(const Scene_data& scene, const Bake_options& options);

/// Gives `simplified`, which is `original` stripped and then simplified, an atlas and new textures.
void bake(const Scene_data& original, Scene_data& simplified, const Bake_settings& settings,
          std::vector<std::string>& warnings);

}  // namespace whittle::internal
