// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "certify/tolerances.h"
#include "clustering/patch_layout.h"

namespace whittle::internal {

/// Simplifies the patches' outlines, and moves a front in from each in waves of greedy bites and
/// ear clips, with repair wherever it is stuck (Ho 1999, sections 3.4.2 and 3.4.3). Returns
/// triangles of corners, which have the surface's topology and are within the tolerances of it,
/// both ways.
std::vector<Triangle> advance_wave_fronts(const Patch_layout& layout, const Tolerances& tolerances);

}  // namespace whittle::internal
