// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

/// Collapses edges in the order of the energy that they add (Hoppe 1996): the squared distances of
/// the input's vertices from the mesh, springs on its edges, the deviation of weighted attributes,
/// and the distances of points on discontinuities from those of the mesh. It compacts `collapser`.
///
/// Unless it is `plain`, it differs from the paper: it starts from the quadric's position and takes
/// one step from there, weighs points by area, and adds a tenth of the quadric to the energy.
/// Either way, springs hold the new vertex but add nothing to the energy.
Collapse_outcome collapse_by_energy(Collapser& collapser, std::size_t target,
                                    const Progress_callback& progress);

}  // namespace whittle::internal
