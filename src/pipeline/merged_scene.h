// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Makes one new part of each of the `rigid_groups` that has several members, with a group of
/// faces for each material. The old parts stay in their places, without faces. Which parts there
/// are then does not depend on the faces.
void merge_rigid_groups(Scene_data& scene);

}  // namespace whittle::internal
