// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tile_tree.h"

#include <fmt/format.h>

namespace whittle::internal {
namespace {

/// A tile of height h has at most this many times 4^h leaves, and so from two to eight children.
constexpr double leaves_slack = 1.6;

}  // namespace

std::string Tile_tree::leaf_name(std::size_t cell, std::size_t leaf) {
  return fmt::format("0_{}_{}", cell, leaf);
}

Tile_tree::Tile_tree(const std::vector<std::vector<Tile_record>>& leaves_of_cells) {
  for (std::size_t cell = 0; cell < leaves_of_cells.size(); ++cell) {
    for (const Tile_record& record : leaves_of_cells[cell]) {
      const auto number = static_cast<Index>(tiles.size());
      tiles.push_back({leaf_name(cell, number - starts_.back()),
                       0,
                       number,
                       number + 1,
                       {},
                       record.box,
                       record});
    }
    starts_.push_back(static_cast<Index>(tiles.size()));
  }
  assert(!tiles.empty());
  add_tile({0, leaves_of_cells.size(), 0, starts_.back()});
}

Index Tile_tree::add_tile(const Range& range) {
  const Index leaves = range.end_leaf - range.first_leaf;
  if (leaves == 1) return range.first_leaf;
  Tile tile{"", 1, range.first_leaf, range.end_leaf};
  double most_leaves = leaves_slack;
  for (; leaves > 4 * most_leaves; most_leaves *= 4) ++tile.height;
  add_children(range, most_leaves, tile.children);
  for (const Index child : tile.children) tile.region.add(tiles[child].region);
  tile.name = fmt::format("{}_{}", tile.height, range.first_leaf);
  tiles.push_back(std::move(tile));
  return static_cast<Index>(tiles.size() - 1);
}

void Tile_tree::add_children(const Range& range, double most_leaves, std::vector<Index>& children) {
  const auto [first_cell, end_cell, first_leaf, end_leaf] = range;
  if (first_leaf == end_leaf) return;
  if (end_leaf - first_leaf <= most_leaves) return children.push_back(add_tile(range));
  const bool is_in_one_cell = end_cell - first_cell == 1;
  const std::size_t cell = (first_cell + end_cell) / 2;
  const Index leaf = is_in_one_cell ? (first_leaf + end_leaf) / 2 : starts_[cell];
  add_children({first_cell, is_in_one_cell ? end_cell : cell, first_leaf, leaf}, most_leaves,
               children);
  add_children({cell, end_cell, leaf, end_leaf}, most_leaves, children);
}

std::vector<Index> Tile_tree::leaves_near(const Tile& tile, const Box& box) const {
  std::vector<Index> leaves;
  for (std::vector<const Tile*> pending{&tile}; !pending.empty();) {
    const Tile& own = *pending.back();
    pending.pop_back();
    if (!own.region.overlaps(box)) continue;
    if (own.children.empty()) leaves.push_back(own.first_leaf);
    for (const Index child : own.children) pending.push_back(&tiles[child]);
  }
  return leaves;
}

}  // namespace whittle::internal
