// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "visibility/appearance.h"

namespace whittle::internal {

/// A compact mesh, and where it is drawn.
struct Placed_collapser {
  Collapser* collapser;
  const std::vector<Transform>* placements;
};

/// Moves vertices, as far as is valid, to lower the visible error, and returns that. Each round
/// renders the meshes and solves for the least absolute differences in outline and depth, by
/// reweighted squares. It has checkpoints.
double fit_to_views(const std::vector<Placed_collapser>& meshes, const Appearance& original,
                    int rounds);

}  // namespace whittle::internal
