// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "clustering/patch_layout.h"
#include "whittle/options.h"

// From patches to a level of detail, for SPBM and face clustering alike.
namespace whittle::internal {

/// The patches that the options describe, with the defaults of Ho 1999. `diagonal` resolves
/// lengths.
Partition patches_for(const Patch_surface& surface, const Patch_options& options, double diagonal);

Patch_layout::Halving halving_for(const Patch_options& options);

/// One level of detail. `target` is how many faces the improvement may spend.
Reduced_mesh mesh_level(Patch_layout layout, const Patch_options& options, double tolerance,
                        std::size_t target = 0);

/// Cuts the surface by the settings. If it is given a fineness, it first sets what it was left to
/// choose: the number of patches grows with the fineness, and 1 is a fair first guess.
using Partitioner =
    std::function<Partition(Patch_options& settings, std::optional<double> fineness)>;

/// Meshes the patches of `partition` by the settings, or for at least `target` faces, of which the
/// caller collapses the rest. It searches for a fineness if `searches`, and for the chain tolerance
/// if that is unset.
Reduced_mesh reduce_by_patches(const Patch_surface& surface, Patch_options settings,
                               std::optional<std::size_t> target, double diagonal, bool searches,
                               const Partitioner& partition);

/// In degrees (Ho 1999, section 4.2.3).
constexpr double default_patch_angle = 25;
constexpr double default_neighbour_angle = 20;
constexpr double default_notch_angle = 90;

}  // namespace whittle::internal
