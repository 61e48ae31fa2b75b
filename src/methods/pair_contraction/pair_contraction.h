// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Merges vertices that are within `distance` of each other but not near along the surface, the
/// nearest first, and removes the walls that this presses against each other. Returns how many
/// merged.
std::size_t contract_pairs(Reduced_mesh& reduced, double distance);

}  // namespace whittle::internal
