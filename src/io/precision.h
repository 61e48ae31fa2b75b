// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/scene_data.h"

namespace whittle::internal {

/// The farthest that rounding to float would move a vertex.
double float_rounding_loss(const Indexed_mesh& mesh);

/// Whether that would show: it is over a millionth of the mesh's diagonal.
bool loses_detail_in_float(const Indexed_mesh& mesh);

/// If the mesh lies too far from the origin for floats, moves it there, and its placements back.
void recentre_for_float(Part& part);

}  // namespace whittle::internal
