// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/vec3.h"
#include "support/eight.h"

namespace whittle::internal {

/// A box in the plane. Rounding to float keeps the order of numbers, so boxes that meet still do.
struct Rectangle {
  static constexpr float far = std::numeric_limits<float>::infinity();
  std::array<float, 2> low{far, far};
  std::array<float, 2> high{-far, -far};

  void add(const Vec2& p) {
    for (std::size_t d = 0; d < 2; ++d) {
      low[d] = std::min(low[d], static_cast<float>(p[d]));
      high[d] = std::max(high[d], static_cast<float>(p[d]));
    }
  }
  bool empty() const { return low[0] > high[0]; }
};

/// A fixed number of rectangles that may move a little. Eight consecutive ones share a node, so
/// neighbours in the plane should be neighbours in their order.
class Rectangle_tree {
 public:
  Rectangle_tree() = default;
  explicit Rectangle_tree(const std::vector<Rectangle>& items);

  /// An empty one is never found. The nodes above it only grow.
  void move(std::size_t item, const Rectangle& to);

  /// Whether `holds` for an item that meets the rectangle.
  template <class Holds>
  bool any_meeting(const Rectangle& r, const Holds& holds) const {
    return !levels_.empty() && any_below(levels_.size() - 1, 0, r, holds);
  }

 private:
  static constexpr std::size_t arity = 8;

  struct Node {
    std::array<std::array<float, arity>, 2> low;
    std::array<std::array<float, arity>, 2> high;

    void set(std::size_t child, const Rectangle& r);
  };

  template <class Holds>
  bool any_below(std::size_t level, std::size_t index, const Rectangle& r,
                 const Holds& holds) const {
    const Node& node = levels_[level][index];
    for (unsigned met = ((Eight(node.low[0]) <= r.high[0]) & (Eight(node.low[1]) <= r.high[1]) &
                         (Eight(node.high[0]) >= r.low[0]) & (Eight(node.high[1]) >= r.low[1]))
                            .bits();
         met != 0; met &= met - 1) {
      const std::size_t child = arity * index + static_cast<std::size_t>(__builtin_ctz(met));
      if (level == 0 ? holds(child) : any_below(level - 1, child, r, holds)) return true;
    }
    return false;
  }

  /// From the items' own up to the root.
  std::vector<std::vector<Node>> levels_;
};

}  // namespace whittle::internal
