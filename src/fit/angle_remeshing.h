// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

struct Shape_goal {
  /// In radians.
  double min_angle;
  double max_edge;
  /// The bound that the guards hold.
  double error;
};

/// The share of the error that the collapses before `remesh` should use.
constexpr double error_share_before_remeshing = 0.6;

/// Splits, collapses, flips and moves until no edge is too long and, where the shape allows, no
/// angle too small; then removes the vertices that this does not need. It follows Hu et al. 2016 in
/// mending the worst face first under a bound, but splits along the path of longest edges (Rivara
/// 1997), and proves the bound. It shows progress by `checkpoint`, and compacts the mesh.
void remesh(Collapser& collapser, const Shape_goal& goal);

}  // namespace whittle::internal
