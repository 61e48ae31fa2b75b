// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Readies materials that came from MTL for glTF: opacity goes into the alpha of the base texture,
/// and maps of roughness and metal into one. Returns the keywords of what glTF cannot hold.
std::vector<std::string> make_materials_pbr(Scene_data& scene);

}  // namespace whittle::internal
