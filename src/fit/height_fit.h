// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "mesh/corner_table.h"

namespace whittle::internal {

/// Where each vertex of a compact mesh should go, for the least squared height of the original over
/// its faces. Unlike a `Position_fit`, it needs no tree and keeps no samples.
/// \pre A face spans only a few of the original's.
std::vector<Vec3> goals_by_heights(const Corner_table& mesh, const Wedge_mesh& original);

}  // namespace whittle::internal
