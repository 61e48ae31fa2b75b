// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/lift.h"
#include "certify/tolerances.h"
#include "geometry/triangle_tree.h"

namespace whittle::internal {

/// Proves that every point of a triangle is near a surface.
///
/// It is near if the surface, seen along its normal, covers all but a narrow margin of it at a
/// small height. The distance to one face is convex, so it is also near if its corners are near one
/// face. Where neither holds, it is halved.
class Nearness {
 public:
  /// The first two must outlive this. With `regions`, a number for each face, a triangle must be
  /// near the faces of its own.
  Nearness(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
           std::vector<Index> regions = {});

  const Triangle_tree& tree() const { return tree_; }

  struct Subject {
    Corners corners;
    Index region = 0;
    /// If set, the triangle must be near in each pose too, and this is its lifted face.
    const Lift* lift = nullptr;
    const double* lifted = nullptr;
  };

  struct Verdict {
    bool near = true;
    /// If near, no point is farther than this. If not, some point is at least this far.
    double distance = 0;
    /// If not near: the weights of a point that is too far, and the way from it to the surface.
    /// That is zero if none was found.
    Vec3 weights = {};
    Vec3 way = {};
  };

  /// A triangle that takes over `most_pieces` to decide counts as not near. `hint` is a face
  /// nearby.
  Verdict check(const Subject& subject, const Tolerances& tolerances, Index hint = no_index,
                int most_pieces = 600) const;

  /// Raises `bound`, which is above zero, until the triangle is proved that near. Returns the
  /// farthest that it was seen to be.
  double widen_until_near(const Corners& corners, double& bound, Index hint = no_index) const;

 private:
  class Flood;
  class Inquiry;

  bool is_in(Index region, Index face) const {
    return regions_.empty() || regions_[face] == region;
  }

  Triangle_tree tree_;
  std::vector<Index> regions_;
  /// For each halfedge, the face of the same region that has the only other; else `no_index`.
  Large_vector<Index> across_;
};

}  // namespace whittle::internal
