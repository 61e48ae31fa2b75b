// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/blends.h"

namespace whittle::internal {

/// Lists the features whose outline crosses the edges between surfaces: notches, ribs, and holes
/// into slots and steps.
///
/// The surfaces of a cavity meet at concave edges, and those of a bump at convex ones. Each such
/// set that is far smaller than what it would join next is a candidate. It is a feature if the
/// surfaces around it can be extended over it.
void find_rimless_features(Workpiece& piece, const Surface_graph& graph, const Blends& blends,
                           std::vector<Found_feature>& found);

}  // namespace whittle::internal
