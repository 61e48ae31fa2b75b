// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/must_keep.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// How far the input has moved before any method starts, in world units. Throws `Option_error` if
/// that is more than the error that must be kept.
double error_used_before(double by_rounding, double by_welding, double budgeted, const Box& box,
                         const Must_keep& keep);

/// If rounding for the output has made faces intersect or flattened them: throws `Option_error`
/// where freedom from intersections was asked for, and otherwise warns.
void check_rounding_keeps_faces_apart(const Scene_data& scene, const Must_keep& keep,
                                      std::vector<std::string>& warnings);

}  // namespace whittle::internal
