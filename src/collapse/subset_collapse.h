// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

// Collapses that keep one end of the edge as it is, for methods that promise the input's vertices.
namespace whittle::internal {

/// Collapses the cheapest edges until `target` faces are left, or none can go.
void collapse_to_subset(Reduced_mesh& reduced, std::size_t target);

/// Collapses those of `edges` that can go without moving any face further than `tolerance`. The end
/// that the faces around it hold more firmly stays, so corners and borders do.
void collapse_short_edges(Reduced_mesh& reduced, const std::vector<std::array<Index, 2>>& edges,
                          double tolerance);

}  // namespace whittle::internal
