// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Whether a base texture is turned or sheared, or uses other coordinates than the first set. Only
/// glTF can say that.
bool has_turned_textures(const Scene_data& scene);

/// Gives the faces of each such material the coordinates that its base texture is looked up at, as
/// their first set. Its other textures follow, if they can.
void apply_texture_mappings(Scene_data& scene);

}  // namespace whittle::internal
