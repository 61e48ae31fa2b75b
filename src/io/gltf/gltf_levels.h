// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_document.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// Gives each node that draws a mesh with coarser levels a twin for each, by MSFT_lod. The twins
/// are animated as the node is. They take the place of any levels that the node had.
void add_level_nodes(const Scene_data& scene, Json& json, std::vector<std::string>& warnings);

}  // namespace whittle::internal
