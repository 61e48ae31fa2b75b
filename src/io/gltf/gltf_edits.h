// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_document.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// Adds a mesh for a part that was appended to the scene, and a node that draws it: with the skin
/// of the part's one carrier, or below its mover, or else at the top.
void add_drawn_mesh(Gltf_document& document, const Part& part);

/// The node stays, for its children and for whatever refers to it.
void stop_drawing(Json& json, std::size_t node);

/// glTF allows no mesh without primitives.
void drop_empty_meshes(Json& json);

}  // namespace whittle::internal
