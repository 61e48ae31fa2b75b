// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_layout.h"

namespace whittle::internal {

/// A patch's simplified outline, to be filled with triangles of corners.
struct Patch_outline {
  Index patch;
  /// The halfedges that leave the kept vertices.
  std::vector<Loop> loops;
  /// Whether an edge between two vertices, other than one of the outline's, may be made.
  std::function<bool(Index, Index)> may_join;
};

/// Returns nothing if the patch must be refined. It is called from several threads.
using Patch_filler =
    std::function<std::optional<std::vector<Triangle>>(const Patch_layout&, const Patch_outline&)>;

enum class Refinement {
  /// Put back vertices of the outline, and then split the patch.
  gradual,
  /// Keep the patch's own faces.
  original_faces
};

/// Simplifies the chains to `tolerance` and fills every patch. The result is a complex of the
/// surface's topology, in triangles of corners. `layout` is refined wherever that needs it.
/// `untouched` are patches that keep their own faces.
std::vector<Triangle> mesh_patches(Patch_layout& layout, double tolerance, const Patch_filler& fill,
                                   Refinement refinement, const std::vector<Index>& untouched = {});

/// Fills a patch by ear clipping, as seen along its normal.
std::optional<std::vector<Triangle>> fill_with_ears(const Patch_layout& layout,
                                                    const Patch_outline& outline);

}  // namespace whittle::internal
