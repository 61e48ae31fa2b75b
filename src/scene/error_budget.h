// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/must_keep.h"
#include "scene/scene_data.h"

// How a bound on the error is shared out before any method starts.
namespace whittle::internal {

/// A STEP file is tessellated to the first share of the error. The user may ask for another, but
/// gets no more than the second.
constexpr double tessellation_share = 0.2;
constexpr double most_tessellation_share = 0.5;
/// This much is set aside for the grid of compressed positions. It adds as many percent of faces,
/// and half as much would add a bit to each coordinate.
constexpr double grid_share = 0.04;

inline Length share_of(const Length& length, double share) {
  return length.in_units(0) == 0 ? Length::percent(share * length.in_units(100))
                                 : Length::units(share * length.in_units(1));
}

/// What is spent of the error, in world units.
struct Error_budget {
  /// From the exact part to its triangles. Unset if the bound is not measured from an exact part.
  std::optional<double> tessellation;
  /// By tiles on disk.
  double earlier = 0;
  /// Set if the result is to be rounded within the bound.
  std::optional<double> grid;

  Error_budget() = default;
  Error_budget(const Scene_data& scene, const Must_keep& keep, double diagonal)
      : earlier(scene.earlier_error) {
    const double error = keep.error ? keep.error->in_units(diagonal) : infinity;
    // A scene that was read for a wider error still gets a bound, from its triangles.
    if (!scene.defeatured && scene.tessellation <= 1.5 * most_tessellation_share * error)
      tessellation = scene.tessellation;
    if (keep.error && !keep.exact_positions && scene.output_grids != Output_grids::none)
      grid = grid_share * error;
  }

  double sum() const { return tessellation.value_or(0) + earlier + grid.value_or(0); }
};

}  // namespace whittle::internal
