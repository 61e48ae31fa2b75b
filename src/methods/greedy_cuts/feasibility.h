// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "certify/tolerances.h"
#include "methods/greedy_cuts/cut_map.h"

namespace whittle::internal {

/// The two phases of Ho's test (1999, section 3.3): a triangle's edges, and then its interior.
///
/// If each cut is within the tolerance of its edge, and the region between the three is a disk
/// within the tolerance of the triangle, the two are that near to each other both ways. See
/// doc/mathematics.md.
class Feasibility {
 public:
  /// A point of the surface that a triangle was too far from.
  struct Witness {
    Vec3 point;
    double squared_tolerance;
  };

  /// `surface` and `map` must outlive this.
  Feasibility(const Patch_surface& surface, const Cut_map& map, const Tolerances& tolerances);

  /// The cut from a corner to a vertex, or nothing if it is not near their edge.
  std::vector<Chord> cut(Halfedge corner, Index to, const Vec3& up);
  /// Whether the vertices that a path of edges passes are near the edge between its ends.
  bool is_straight(const Halfedge* first, const Halfedge* last) const;
  double squared_tolerance(Index v) const { return limits_[v]; }
  /// Whether three sides bound a disk that is near their triangle, and faces its way. One that
  /// `closes` a front may lean more.
  bool covers(const std::array<Cut_side, 3>& sides, bool closes);

  /// Of the tests that failed since the list was cleared.
  std::vector<Witness> witnesses;

 private:
  const Patch_surface& surface_;
  const Cut_map& map_;
  /// For each vertex, the least of its faces', squared.
  std::vector<double> limits_;
  /// The last test that met each vertex.
  std::vector<Index> met_;
  Index tests_ = 0;
};

}  // namespace whittle::internal
