// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"

namespace whittle::internal {

/// Removes vertices, the nearest to their average plane or their edge first, and fills each hole by
/// splitting planes (Schroeder, Zarge and Lorensen 1992). Complex vertices stay, and corners go
/// only when nothing else can. `feature_angle` is in radians. Empty if `progress` cancelled it.
std::optional<Reduced_mesh> decimate(const Wedge_mesh& mesh, std::size_t target,
                                     double feature_angle, const Progress_callback& progress);

}  // namespace whittle::internal
