// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle::internal {

/// Reduces a scene whose topology may change, in the way that leaves the least visible error. It
/// has checkpoints, and changes the scene only at its end.
/// \pre The options are checked, and ask for fewer faces than there are.
Report reduce_freely(Scene_data& scene, Simplify_options options);

}  // namespace whittle::internal
