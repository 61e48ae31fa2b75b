// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tile_files.h"

namespace whittle::internal {

/// What a tile may hold.
struct Tile_budget {
  std::size_t faces;

  /// At the default count of faces, they fill a page of about 2048 a side.
  double texels() const { return std::clamp(64 * static_cast<double>(faces), 65536.0, 1e7); }
};

struct Tile {
  std::string name;
  /// Zero for a leaf, and above that of any child.
  unsigned height = 0;
  /// The leaves under it, which are the tree's first tiles.
  Index first_leaf = 0;
  Index end_leaf = 0;
  std::vector<Index> children = {};
  /// Around its leaves.
  Box region = {};
  Tile_record record = {};

  bool has_leaf(Index leaf) const { return leaf >= first_leaf && leaf < end_leaf; }
};

/// A tree over the leaves of some cells, which follows the cuts between them. A tile has about four
/// children, and comes after them.
class Tile_tree {
 public:
  explicit Tile_tree(const std::vector<std::vector<Tile_record>>& leaves_of_cells);

  static std::string leaf_name(std::size_t cell, std::size_t leaf);

  std::vector<Tile> tiles;
  const Tile& root() const { return tiles.back(); }

  /// The leaves under a tile whose boxes meet this one.
  std::vector<Index> leaves_near(const Tile& tile, const Box& box) const;

 private:
  /// Some cells with all their leaves, or some leaves of one.
  struct Range {
    std::size_t first_cell;
    std::size_t end_cell;
    Index first_leaf;
    Index end_leaf;
  };

  Index add_tile(const Range& range);
  void add_children(const Range& range, double most_leaves, std::vector<Index>& children);

  /// The first leaf of each cell, and then their number.
  std::vector<Index> starts_{0};
};

}  // namespace whittle::internal
