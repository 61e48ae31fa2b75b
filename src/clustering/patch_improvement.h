// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_layout.h"

// Each function takes and returns triangles of corners, as `mesh_patches` makes them.
namespace whittle::internal {

/// Flips edges within patches wherever that brings them closer to the surface, and adds the
/// vertices that are farthest off, as long as there are at most `target` faces.
std::vector<Triangle> improve_patches(const Patch_layout& layout,
                                      const std::vector<Triangle>& corners, std::size_t target);

/// Flips edges within planar patches to get rid of slivers.
std::vector<Triangle> round_off_slivers(const Patch_layout& layout,
                                        const std::vector<Triangle>& corners);

}  // namespace whittle::internal
