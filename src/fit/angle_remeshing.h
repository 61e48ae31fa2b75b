// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fit/shape_edits.h"

namespace whittle::internal {

/// Under a goal for the angles, no edge is more times as long as another at the same vertex, or as
/// the error.
constexpr double most_growth_at_a_vertex = 5;

struct Shape_goal {
  /// In radians.
  double min_angle;
  Edge_limit edges;
  /// The bound that the guards hold.
  double error;
  /// No split goes beyond this many faces.
  std::size_t most_faces;
  /// Whether that is a count to come near, rather than to use as few faces as the bound allows.
  bool spends_faces;
  /// Corners and curves that are this near each other may become one. Above zero, it also lets them
  /// move to mend a sliver.
  double corner_reach = 0;
};

/// Splits, collapses, flips and moves until no edge is too long and, where the shape allows, no
/// angle too small; then removes the vertices that this does not need. It follows Hu et al. 2016 in
/// mending the worst face first under a bound, but splits along the path of longest edges (Rivara
/// 1997), and proves the bound. It shows progress by `checkpoint`, and compacts the mesh.
/// Afterwards the guards keep the angles.
void remesh(Collapser& collapser, const Shape_goal& goal);

}  // namespace whittle::internal
