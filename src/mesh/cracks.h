// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The open edges, each followed by the third vertex of its face.
std::vector<Triangle> rim_of(const std::vector<Triangle>& triangles, std::size_t vertices);

/// Makes the two sides of each crack coincide, where they run within `width` of each other, as the
/// overlapping blocks of a scan do. Welding by distance alone would tangle them, since that width
/// is near the length of an edge. Faces may come to repeat a position, T-junctions get new
/// vertices, and the slits that are left get new faces.
///
/// Neither a `fixed` vertex moves, nor a face that has two. The list is extended to the new ones.
void zip_cracks(Indexed_mesh& mesh, std::vector<bool>& fixed, double width);

}  // namespace whittle::internal
