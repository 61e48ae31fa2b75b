// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Three times the face, plus the corner that the halfedge leaves.
using Halfedge = Index;

/// The same for both directions.
inline std::uint64_t edge_key(Index a, Index b) {
  return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
}

/// Which halfedges of a triangle list lie on one edge. The list may be any soup, and must outlive
/// this.
class Adjacency {
 public:
  Adjacency(const std::vector<Triangle>& triangles, std::size_t vertex_count);

  static Index face(Halfedge h) { return h / 3; }
  static Halfedge next(Halfedge h) { return h % 3 == 2 ? h - 2 : h + 1; }
  static Halfedge previous(Halfedge h) { return h % 3 == 0 ? h + 2 : h - 1; }
  std::size_t halfedges() const { return around_.size(); }
  Index source(Halfedge h) const { return (*triangles_)[h / 3][h % 3]; }
  Index target(Halfedge h) const { return source(next(h)); }
  Index apex(Halfedge h) const { return source(previous(h)); }

  /// The next halfedge on the same edge, in a cycle; `h` itself on a border.
  Halfedge around(Halfedge h) const { return around_[h]; }
  bool is_border(Halfedge h) const { return around_[h] == h; }
  /// The other halfedge, if the edge has exactly two and they run against each other; else
  /// `no_index`.
  Halfedge opposite(Halfedge h) const {
    const Halfedge other = around_[h];
    return other != h && around_[other] == h && source(other) != source(h) ? other : no_index;
  }
  /// True for one halfedge of each edge.
  bool is_first(Halfedge h) const { return around_[h] <= h; }

 private:
  const std::vector<Triangle>* triangles_;
  std::vector<Halfedge> around_;
};

/// The halfedges against which none runs, in order. It takes far less time than an `Adjacency`,
/// where they are few.
std::vector<Halfedge> unpaired_halfedges(const std::vector<Triangle>& triangles,
                                         std::size_t vertex_count);

}  // namespace whittle::internal
