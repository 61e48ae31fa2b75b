// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pipeline/scene_run.h"

namespace whittle::internal {

bool has_other_scenes(const Scene_data& scene);

/// Reduces the meshes that only other scenes of a glTF than its default one draw. Each scene is a
/// run of its own under `target`, since no viewer shows two at once.
void reduce_other_scenes(Plan plan, const Target& target, Reduced_scene& result);

}  // namespace whittle::internal
