// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// For each face, whether it may be seen from outside. That holds for those that show in one of
/// many views, and for all that can be seen from where a ball of diameter `opening` gets to.
/// Only the `opaque` faces hide anything, from either side.
std::vector<bool> exposed_faces(const std::vector<Vec3>& positions,
                                const std::vector<Triangle>& triangles,
                                const std::vector<bool>& opaque, double opening);

}  // namespace whittle::internal
