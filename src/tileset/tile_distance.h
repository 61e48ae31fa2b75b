// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tile_tree.h"

namespace whittle::internal {

/// A proved bound on the two-sided distance between a tile's mesh and the input's faces under it,
/// or `least` if that is more. It holds only a few leaves at a time.
/// \pre `least` is above zero, and the mesh has faces.
double proved_distance(const Indexed_mesh& mesh, const Tile& tile, const Tile_tree& tree,
                       const Tile_files& files, double least);

}  // namespace whittle::internal
