// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/predicates.h"

namespace whittle::internal {

/// A k-d tree of plane points that can be taken out, and searched for by triangle.
class Point_tree {
 public:
  struct Entry {
    Vec2 point;
    Index id;
  };

  /// Every id is below `id_count`.
  Point_tree(std::vector<Entry> entries, std::size_t id_count);

  /// Does nothing if `id` is not there.
  void remove(Index id);

  /// Whether a point lies in or on the counter-clockwise triangle, other than at its corners.
  bool any_in(const std::array<Vec2, 3>& triangle) const {
    return any_in(triangle, 0, static_cast<Index>(entries_.size()));
  }

 private:
  /// A subtree is a range of entries, and its data stand at its middle one.
  struct Subtree {
    Vec2 low;
    Vec2 high;
    Index remaining;
    bool present;
  };

  void build(Index begin, Index end);
  bool any_in(const std::array<Vec2, 3>& triangle, Index begin, Index end) const;

  std::vector<Entry> entries_;
  std::vector<Subtree> subtrees_;
  std::vector<Index> position_;
};

}  // namespace whittle::internal
