// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/adjacency.h"

namespace whittle::internal {

/// Visits the corners of one fan: those that are reached from `start` by turning about its vertex,
/// across the edges with two faces for which `passes(halfedge, other)` holds. A corner has the
/// number of the halfedge that leaves it. `passes` must be symmetric.
template <class Passes, class Visit>
void for_each_in_fan(const Adjacency& adjacency, Halfedge start, const Passes& passes,
                     const Visit& visit) {
  const Index vertex = adjacency.source(start);
  visit(start);
  for (Halfedge edge : {Adjacency::previous(start), start}) {
    for (Halfedge other = adjacency.around(edge);
         other != edge && adjacency.around(other) == edge && passes(edge, other);
         other = adjacency.around(edge)) {
      const Halfedge corner = adjacency.source(other) == vertex ? other : Adjacency::next(other);
      if (corner == start) return;
      visit(corner);
      edge = corner == other ? Adjacency::previous(corner) : corner;
    }
  }
}

/// For each corner, the lowest corner of its fan.
template <class Passes>
std::vector<Halfedge> fans_of(const Adjacency& adjacency, const Passes& passes) {
  std::vector<Halfedge> fans(adjacency.halfedges(), no_index);
  for (Halfedge h = 0; h < fans.size(); ++h) {
    if (fans[h] == no_index)
      for_each_in_fan(adjacency, h, passes, [&](Halfedge corner) { fans[corner] = h; });
  }
  return fans;
}

/// Lets a fan go on wherever two faces are wound alike.
struct Oriented_edges {
  const Adjacency& adjacency;

  bool operator()(Halfedge h, Halfedge other) const {
    return adjacency.source(h) != adjacency.source(other);
  }
};

}  // namespace whittle::internal
