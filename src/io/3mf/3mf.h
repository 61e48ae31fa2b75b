// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Makes the scene one that 3MF can hold, and adds what writing it will round to
/// `Scene_data::rounding`. `converting` will take it to the frame of the file.
void round_for_3mf(Scene_data& scene, const Transform& converting);

}  // namespace whittle::internal
