// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// A unit and an up axis. Either may be unknown, or may not matter.
struct Unit_and_up {
  std::optional<double> meters_per_unit;
  std::optional<bool> z_up;
};

/// As far as its format or its user has said.
Unit_and_up frame_of(const Scene_data& scene);

/// From one frame to another, in what both say. It turns y up to z, and z toward the viewer to -y.
Transform conversion(const Unit_and_up& from, const Unit_and_up& to);

/// Scales and turns the placements. Any glTF document is left as it is.
void convert_frame(Scene_data& scene, const Unit_and_up& from, const Unit_and_up& to);

/// `scene` in the frame of `other`, unless that is no change.
std::optional<Scene_data> in_frame_of(const Scene_data& other, const Scene_data& scene);

}  // namespace whittle::internal
