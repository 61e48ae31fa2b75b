// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/predicates.h"

namespace whittle::internal {

/// Polygon outlines as linked corners, with the inside on the left.
struct Polygon_ring {
  struct Node {
    Vec2 point;
    /// The caller's name for the point.
    Index vertex;
    Index previous;
    Index next;
  };

  std::vector<Node> nodes;

  const Vec2& at(Index n) const { return nodes[n].point; }
  Index previous(Index n) const { return nodes[n].previous; }
  Index next(Index n) const { return nodes[n].next; }
  int turn(Index n) const { return orientation(at(previous(n)), at(n), at(next(n))); }
  void link(Index from, Index to) {
    nodes[from].next = to;
    nodes[to].previous = from;
  }
  /// Whether the direction from the corner to `p` leads strictly inside.
  bool opens_toward(Index n, const Vec2& p) const {
    const bool left_of_arrival = orientation(at(previous(n)), at(n), p) > 0;
    const bool left_of_departure = orientation(at(n), at(next(n)), p) > 0;
    return turn(n) > 0 ? left_of_arrival && left_of_departure
                       : left_of_arrival || left_of_departure;
  }
};

}  // namespace whittle::internal
