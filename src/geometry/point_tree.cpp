// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/point_tree.h"

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

Point_tree::Point_tree(std::vector<Entry> entries, std::size_t id_count)
    : entries_(std::move(entries)), subtrees_(entries_.size()), position_(id_count, no_index) {
  build(0, static_cast<Index>(entries_.size()));
  for (Index i = 0; i < entries_.size(); ++i) position_[entries_[i].id] = i;
}

void Point_tree::build(Index begin, Index end) {
  if (begin == end) return;
  Subtree tree{entries_[begin].point, entries_[begin].point, end - begin, true};
  for (Index i = begin; i < end; ++i) {
    for (std::size_t d = 0; d < 2; ++d) {
      tree.low[d] = std::min(tree.low[d], entries_[i].point[d]);
      tree.high[d] = std::max(tree.high[d], entries_[i].point[d]);
    }
  }
  const std::size_t axis = tree.high[0] - tree.low[0] >= tree.high[1] - tree.low[1] ? 0 : 1;
  const Index middle = begin + (end - begin) / 2;
  std::nth_element(
      entries_.begin() + begin, entries_.begin() + middle, entries_.begin() + end,
      [axis](const Entry& a, const Entry& b) { return a.point[axis] < b.point[axis]; });
  subtrees_[middle] = tree;
  build(begin, middle);
  build(middle + 1, end);
}

void Point_tree::remove(Index id) {
  const Index position = position_[id];
  if (position == no_index) return;
  position_[id] = no_index;
  subtrees_[position].present = false;
  for (Index begin = 0, end = static_cast<Index>(entries_.size());;) {
    const Index middle = begin + (end - begin) / 2;
    --subtrees_[middle].remaining;
    if (middle == position) return;
    if (position < middle) {
      end = middle;
    } else {
      begin = middle + 1;
    }
  }
}

bool Point_tree::any_in(const std::array<Vec2, 3>& triangle, Index begin, Index end) const {
  if (begin == end) return false;
  const Index middle = begin + (end - begin) / 2;
  const Subtree& tree = subtrees_[middle];
  if (tree.remaining == 0) return false;
  for (std::size_t d = 0; d < 2; ++d) {
    const auto [least, most] = std::minmax({triangle[0][d], triangle[1][d], triangle[2][d]});
    if (most < tree.low[d] || least > tree.high[d]) return false;
  }
  const Vec2& p = entries_[middle].point;
  bool inside = tree.present && p != triangle[0] && p != triangle[1] && p != triangle[2];
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec2& a = triangle[k];
    const Vec2& b = triangle[next_corner(k)];
    const Vec2 leftmost{b[1] > a[1] ? tree.low[0] : tree.high[0],
                        b[0] > a[0] ? tree.high[1] : tree.low[1]};
    if (orientation(a, b, leftmost) < 0) return false;
    inside = inside && orientation(a, b, p) >= 0;
  }
  return inside || any_in(triangle, begin, middle) || any_in(triangle, middle + 1, end);
}

}  // namespace whittle::internal
