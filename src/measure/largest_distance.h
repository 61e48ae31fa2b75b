// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "measure/scene_surface.h"

namespace whittle::internal {

/// Raises `interval` until it holds the largest distance of any point of `from` to `to`. Its lower
/// end is a distance that was found, and its upper end one that is proved.
void bound_largest_distance(const Scene_surface& from, const Scene_surface& to, Vec2& interval);

/// The largest distance of a vertex of `from` to `to`. Of a mesh's many instances, one is tried.
double farthest_vertex(const Scene_surface& from, const Scene_surface& to);

}  // namespace whittle::internal
