// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/rims.h"

namespace whittle::internal {

/// Rings under `size` across that circle air and do not cut the surface in two, the shortest first.
/// They avoid the `blocked` vertices. No set of them cuts the surface in two either.
std::vector<Ring> find_tunnel_loops(const Patch_surface& surface, double size,
                                    const std::vector<bool>& blocked);

}  // namespace whittle::internal
