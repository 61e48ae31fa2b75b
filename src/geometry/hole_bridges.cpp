// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/hole_bridges.h"

#include <set>

#include "support/select.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {
namespace {

/// An edge that runs left to right, and so has the inside above it.
struct Floor {
  Vec2 left;
  Vec2 right;
  /// The last node seen above it, which whatever comes next above it can see.
  mutable Index last_seen;
};

struct Lower {
  using is_transparent = void;

  /// The side of `b` on which `a` lies, where `a` starts no earlier.
  static int side(const Floor& a, const Floor& b) {
    const int at_start = orientation(b.left, b.right, a.left);
    return at_start != 0 ? at_start : orientation(b.left, b.right, a.right);
  }
  bool operator()(const Floor& a, const Floor& b) const {
    return b.left < a.left ? side(a, b) < 0 : side(b, a) > 0;
  }
  bool operator()(const Floor& a, const Vec2& p) const {
    return orientation(a.left, a.right, p) > 0;
  }
  bool operator()(const Vec2& p, const Floor& a) const {
    return orientation(a.left, a.right, p) < 0;
  }
};

/// For each hole's node, one to its left that it sees.
std::vector<std::array<Index, 2>> find_bridges(const Polygon_ring& ring,
                                               const std::vector<Index>& holes) {
  std::vector<bool> starts_hole(ring.nodes.size());
  for (const Index n : holes) starts_hole[n] = true;
  std::vector<Index> order = all_indices(ring.nodes.size());
  std::sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::make_pair(ring.at(a), a) < std::make_pair(ring.at(b), b);
  });
  using Floors = std::multiset<Floor, Lower>;
  Floors floors;
  std::vector<Floors::iterator> floor_ending_at(order.size(), floors.end());
  std::vector<std::array<Index, 2>> bridges;
  for (const Index n : order) {
    const Vec2& p = ring.at(n);
    const bool ends_floor = floor_ending_at[n] != floors.end();
    const bool starts_floor = p < ring.at(ring.next(n));
    if (ends_floor) floors.erase(floor_ending_at[n]);
    const bool inside_below = ends_floor == starts_floor ? !ends_floor : ring.turn(n) <= 0;
    if (const auto above = floors.lower_bound(p); inside_below && above != floors.begin()) {
      const Floor& below = *std::prev(above);
      if (starts_hole[n]) bridges.push_back({n, below.last_seen});
      below.last_seen = n;
    }
    if (starts_floor) floor_ending_at[ring.next(n)] = floors.insert({p, ring.at(ring.next(n)), n});
  }
  return bridges;
}

}  // namespace

bool bridge_holes(Polygon_ring& ring, const std::vector<Index>& holes) {
  const auto bridges = find_bridges(ring, holes);
  if (bridges.size() != holes.size()) return false;
  // A bridge splits the corner at each end in two; later bridges must pick the right part.
  std::vector<Index> next_part(ring.nodes.size() + 2 * holes.size(), no_index);
  const auto split = [&](Index n) {
    const auto copy = static_cast<Index>(ring.nodes.size());
    ring.nodes.push_back(ring.nodes[n]);
    next_part[copy] = next_part[n];
    next_part[n] = copy;
    return copy;
  };
  for (auto [hole, anchor] : bridges) {
    while (anchor != no_index && !ring.opens_toward(anchor, ring.at(hole)))
      anchor = next_part[anchor];
    if (anchor == no_index) return false;
    const Index anchor_copy = split(anchor);
    const Index hole_copy = split(hole);
    ring.link(anchor_copy, ring.next(anchor));
    ring.link(ring.previous(hole), hole_copy);
    ring.link(anchor, hole);
    ring.link(hole_copy, anchor_copy);
  }
  return true;
}

}  // namespace whittle::internal
