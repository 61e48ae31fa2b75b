// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_layout.h"

namespace whittle::internal {

/// Triangulates planar patches anew, from their outlines less the vertices that are collinear
/// within `tolerance`. A patch keeps its own faces where new ones would fail, or intersect what its
/// own did not.
std::vector<Triangle> remesh_planar_patches(Patch_layout& layout, double tolerance);

}  // namespace whittle::internal
