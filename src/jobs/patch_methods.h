// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_layout.h"
#include "whittle/options.h"

// SPBM and face clustering, from their options to a mesh.
namespace whittle::internal {

/// The patches that the options describe, with the paper's defaults. `diagonal` resolves lengths.
Partition patches_for(const Patch_surface& surface, const Patch_options& options, double diagonal);

/// The chain tolerance that the options describe.
double tolerance_for(const Wedge_mesh& mesh, const Patch_options& options, double diagonal);

/// One level of detail. `target` is how many faces the improvement may spend.
Reduced_mesh mesh_level(Patch_layout layout, const Patch_options& options, double tolerance,
                        std::size_t target = 0);

/// Runs `Method::spbm` or `Method::face_clustering`, searching for what the options leave unset.
Reduced_mesh reduce_by_patches(const Wedge_mesh& mesh, std::optional<std::size_t> target,
                               double diagonal, const Simplify_options& options);

}  // namespace whittle::internal
