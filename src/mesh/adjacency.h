// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A face's side: three times the face, plus the corner that the side leaves.
using Side = Index;

/// Which sides of a triangle list lie on one edge. The list may be any soup, and must outlive this.
class Adjacency {
 public:
  Adjacency(const std::vector<Triangle>& triangles, std::size_t vertex_count);

  static Index face(Side s) { return s / 3; }
  static Side next(Side s) { return s % 3 == 2 ? s - 2 : s + 1; }
  static Side previous(Side s) { return s % 3 == 0 ? s + 2 : s - 1; }
  std::size_t sides() const { return around_.size(); }
  Index from(Side s) const { return (*triangles_)[s / 3][s % 3]; }
  Index to(Side s) const { return from(next(s)); }
  Index apex(Side s) const { return from(previous(s)); }

  /// The next side on the same edge, in a cycle; `s` itself on a border.
  Side around(Side s) const { return around_[s]; }
  bool is_border(Side s) const { return around_[s] == s; }
  /// The other side, if the edge has exactly two and they run against each other; else `no_index`.
  Side opposite(Side s) const {
    const Side other = around_[s];
    return other != s && around_[other] == s && from(other) != from(s) ? other : no_index;
  }
  /// True for one side of each edge.
  bool is_first(Side s) const { return around_[s] <= s; }

 private:
  const std::vector<Triangle>* triangles_;
  std::vector<Side> around_;
};

}  // namespace whittle::internal
