// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"

namespace whittle::internal {

/// Convex fragments of the original surface that one face of a simplified mesh is near.
struct Covered_fragments {
  struct Fragment {
    Index original;
    /// Its corners in `points`; zero for the whole face.
    Index corners;
  };

  std::vector<Fragment> fragments;
  std::vector<Vec3> points;
  /// No point of them is farther than this.
  double distance = 0;

  void clear() {
    fragments.clear();
    points.clear();
    distance = 0;
  }
};

/// Assigns fragments of the original to some triangles, cutting those that no single one is
/// near. The distance to a triangle is convex, so a fragment is near one if its corners are.
class Fragment_assigner {
 public:
  void start(const std::vector<Corners>& triangles);

  /// Returns false if some of the fragment is not within `tolerance`, or that cannot be shown.
  bool assign(Index original, const Vec3* corners, std::size_t count, bool whole,
              double tolerance) {
    return assign(original, corners, count, whole, tolerance, 0);
  }

  /// One for each triangle.
  Covered_fragments& covered(std::size_t i) { return covered_[i]; }

 private:
  bool assign(Index original, const Vec3* corners, std::size_t count, bool whole, double tolerance,
              int depth);

  std::pair<double, std::size_t> farthest_corner(const Vec3* corners, std::size_t count,
                                                 std::size_t triangle) const;
  Vec3 outward_from_edge(std::size_t triangle, std::size_t edge) const;

  const std::vector<Corners>* triangles_ = nullptr;
  std::vector<Covered_fragments> covered_;
  std::size_t last_ = 0;
};

}  // namespace whittle::internal
