// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "mesh/prepared_mesh.h"
#include "scene/scene_data.h"
#include "whittle/options.h"

namespace whittle::internal {

/// A tolerance in world space, in the units of a mesh that is drawn at `scale`.
std::optional<double> weld_tolerance(double scale, const std::optional<Length>& tolerance,
                                     double diagonal);

/// Closes the cracks of every part, and changes nothing else. `check` sees the repairs first, and
/// the scene stays as it was if that throws.
Repairs weld_scene(Scene_data& scene, const std::optional<Length>& tolerance,
                   const std::function<void(const Repairs&)>& check = {});

}  // namespace whittle::internal
