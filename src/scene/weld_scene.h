// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/prepared_mesh.h"
#include "scene/scene_data.h"
#include "whittle/options.h"

namespace whittle::internal {

/// A tolerance in world space, in the part's own units.
std::optional<double> weld_tolerance(const Part& part, const std::optional<Length>& tolerance,
                                     double diagonal);

/// Closes the cracks of every part, and changes nothing else.
Repairs weld_scene(Scene_data& scene, const std::optional<Length>& tolerance);

}  // namespace whittle::internal
