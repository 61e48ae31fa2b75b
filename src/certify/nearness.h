// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/tolerances.h"
#include "geometry/triangle_tree.h"
#include "mesh/adjacency.h"

namespace whittle::internal {

/// Proves that every point of a triangle is near a surface.
///
/// The distance to one face is convex, so a triangle is near if its corners are near one face. It
/// is also near if the surface, seen along its normal, covers it at a small height. Where neither
/// holds, it is halved.
class Nearness {
 public:
  /// The arrays must outlive this.
  Nearness(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles)
      : tree_(positions, triangles), adjacency_(triangles, positions.size()) {}

  const Triangle_tree& tree() const { return tree_; }

  struct Verdict {
    bool near = true;
    /// If near, no point is farther than this. If not, some point is at least this far.
    double distance = 0;
  };

  /// A triangle that takes over `most_pieces` to decide counts as not near. `hint` is a face
  /// nearby.
  Verdict check(const Corners& triangle, const Tolerances& tolerances, Index hint = no_index,
                int most_pieces = 600) const;

 private:
  struct Cover {
    std::optional<double> distance;
    /// A point of the triangle at which the surface is too high or low.
    std::optional<Vec3> suspect;
  };
  Cover cover(const Corners& triangle, Index start, const Tolerances& tolerances) const;

  Triangle_tree tree_;
  Adjacency adjacency_;
};

}  // namespace whittle::internal
