// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/gap.h"

namespace whittle::internal {

/// From a point to another, with the patch on its left.
using Patch_edge = std::array<Vec3, 2>;

/// Triangulates the part of a flank that the edges bound, within its sag. Edges that run against
/// each other cancel. Nothing if they bound no such part, or leave it without area.
std::optional<std::vector<Corners>> fill_flank(const Flank& flank, std::vector<Patch_edge> edges,
                                               double tolerance);

}  // namespace whittle::internal
