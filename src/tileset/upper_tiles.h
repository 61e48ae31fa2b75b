// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tile_tree.h"

namespace whittle::internal {

/// Makes a tile above the leaves from the files of its children, and writes it.
struct Upper_tile_maker {
  const Tile_tree& tree;
  const Tile_files& files;
  const Content_frame& frame;
  Tile_budget budget;
  Texture_format format;
  /// Whether the input has colours on its vertices or faces, which are then baked like a texture.
  bool is_painted;

  /// The result is over the budget only if its border alone needs half of that. It has no file if
  /// it has no faces.
  Finished_step run(const Tile& tile) const;
};

}  // namespace whittle::internal
