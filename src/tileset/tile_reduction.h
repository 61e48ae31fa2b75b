// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Reduces a scene of one part toward `target` faces, and keeps the vertices of its border exactly.
/// Above `limit` faces, small pieces go, and then the topology gives way. Only a border can keep it
/// above that.
void reduce_tile(Scene_data& scene, const std::vector<bool>& border, std::size_t target,
                 std::size_t limit);

}  // namespace whittle::internal
