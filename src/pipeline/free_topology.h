// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// Reduces a scene whose topology may change, in the way that leaves the least visible error. It
/// has checkpoints, and changes the scene only at its end.
/// \pre The plan has free topology, and does not leave the scene as it is.
Report reduce_freely(Scene_data& scene, const Plan& plan, Stage_log& log);

}  // namespace whittle::internal
