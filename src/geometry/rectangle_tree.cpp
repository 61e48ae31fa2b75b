// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/rectangle_tree.h"

namespace whittle::internal {

void Rectangle_tree::Node::set(std::size_t child, const Rectangle& r) {
  for (std::size_t d = 0; d < 2; ++d) {
    low[d][child] = r.low[d];
    high[d][child] = r.high[d];
  }
}

Rectangle_tree::Rectangle_tree(const std::vector<Rectangle>& items) {
  std::vector<Rectangle> above;
  for (const std::vector<Rectangle>* below = &items; !below->empty(); below = &above) {
    std::vector<Node>& nodes = levels_.emplace_back((below->size() + arity - 1) / arity);
    for (std::size_t i = 0; i < arity * nodes.size(); ++i)
      nodes[i / arity].set(i % arity, i < below->size() ? (*below)[i] : Rectangle());
    above.resize(nodes.size() > 1 ? nodes.size() : 0);
    for (std::size_t i = 0; i < above.size(); ++i) {
      for (std::size_t d = 0; d < 2; ++d) {
        above[i].low[d] = *std::min_element(nodes[i].low[d].begin(), nodes[i].low[d].end());
        above[i].high[d] = *std::max_element(nodes[i].high[d].begin(), nodes[i].high[d].end());
      }
    }
  }
}

void Rectangle_tree::move(std::size_t item, const Rectangle& to) {
  levels_[0][item / arity].set(item % arity, to);
  for (std::size_t level = 1; level < levels_.size() && !to.empty(); ++level) {
    item /= arity;
    Node& node = levels_[level][item / arity];
    for (std::size_t d = 0; d < 2; ++d) {
      node.low[d][item % arity] = std::min(node.low[d][item % arity], to.low[d]);
      node.high[d][item % arity] = std::max(node.high[d][item % arity], to.high[d]);
    }
  }
}

}  // namespace whittle::internal
