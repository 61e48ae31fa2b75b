// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_document.h"

namespace whittle::internal {

class Gltf_input;
struct Sink;

/// Adds the file's images and materials to `scene`, under the same indices.
void read_gltf_materials(const Gltf_input& input, const Source& source, Scene_data& scene);

/// Adds to `json` those of the scene's materials that it does not have, with their textures.
void add_gltf_materials(const Sink& sink, Json& json);

/// Lists `name` in "extensionsUsed".
void use_extension(Json& json, const std::string& name);

}  // namespace whittle::internal
