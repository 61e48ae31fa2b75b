// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <set>

#include "io/gltf/gltf_input.h"

namespace whittle::internal {

/// Gives the scene its nodes, and the parts, one for each mesh, their placements and poses.
/// Returns the accessors that instances use.
std::set<Json> place_meshes(Gltf_input& input, Scene_data& scene, const Read_options& options);

}  // namespace whittle::internal
