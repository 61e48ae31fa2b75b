// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/transform.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// For each of some poses, how each joint has moved.
using Skin_motions = std::vector<std::vector<Transform>>;

/// Joint indices cannot be weighed, so a skinned mesh gets a last attribute that stands in for
/// them.
///
/// It holds the principal components of each wedge's offsets in the poses. An offset is linear
/// over a rigid limb, and where it is not, what a face fails to interpolate is its error in that
/// pose. Without poses, each joint has a fixed direction, and a wedge the blend of its joints'.
void add_skin_stand_in(Wedge_mesh& mesh, const Skin_motions& motions);
bool is_skin_stand_in(const Wedge_mesh& mesh, std::size_t attribute);

}  // namespace whittle::internal
