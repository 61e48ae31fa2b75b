// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Joins the copies of a vertex, within one group of faces, whose attributes barely differ. The
/// copy with the most area gives its values, so that large flat faces still shade flat.
/// `near_direction` is a distance between unit vectors.
void share_near_copies(Indexed_mesh& mesh, double near_direction);

}  // namespace whittle::internal
