// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Makes the scene one that 3MF can hold, and adds what writing it will round to
/// `Scene_data::rounding`.
void round_for_3mf(Scene_data& scene);

/// Whether the scene still has the parts, the placements and the unit of the 3MF file that it came
/// from, so that new meshes can be put into that file's package.
bool fits_its_project(const Scene_data& scene);

bool has_slicer_settings(const Scene_data& scene);

}  // namespace whittle::internal
