// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "texture/repack.h"
#include "tileset/tile_tree.h"

namespace whittle::internal {

/// Cuts a cell's faces into leaves, and writes those.
struct Leaf_cutter {
  const Content_frame& frame;
  const Repacker& repacker;
  const Tile_files& files;
  Tile_budget budget;

  Finished_step run(std::size_t cell, Part part) const;
};

}  // namespace whittle::internal
