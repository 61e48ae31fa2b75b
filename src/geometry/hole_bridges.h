// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/polygon_ring.h"

namespace whittle::internal {

/// Joins each hole to the outline around it by a doubled edge, in one plane sweep. `holes` has the
/// lexicographically lowest node of each. Returns false if a hole lies in nothing.
bool bridge_holes(Polygon_ring& ring, const std::vector<Index>& holes);

}  // namespace whittle::internal
