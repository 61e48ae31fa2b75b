// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/nearness.h"
#include "clustering/patch_mesher.h"

namespace whittle::internal {

/// Fills a patch by Greedy-Cuts (Ho 1999, chapter 3): a front moves in from the outline by cutting
/// ears and biting toward inner vertices, in triangles that are proved near the surface. Returns
/// nothing if the front stays stuck despite repair, or the patch is not near the triangles in turn.
std::optional<std::vector<Triangle>> fill_by_greedy_cuts(const Patch_layout& layout,
                                                         const Patch_outline& outline,
                                                         const Nearness& surface,
                                                         const Tolerances& tolerances);

}  // namespace whittle::internal
