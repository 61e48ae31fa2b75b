// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tile_tree.h"

namespace whittle::internal {

/// Where a tile meets the leaves that are not under it. Whichever tiles a viewer shows for those,
/// they have that border as the input has it, and so must this one.
///
/// For each vertex of the tile's mesh, whether such a leaf has it too, or it ends an open edge that
/// runs along an open edge of such a leaf.
std::vector<bool> border_of(const Indexed_mesh& mesh, const Tile& tile, const Tile_tree& tree,
                            const Tile_files& files, const Content_frame& frame);

}  // namespace whittle::internal
