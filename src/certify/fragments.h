// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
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
  /// Nor is any point of the face farther than this from the original.
  double nearness = 0;

  void clear() {
    fragments.clear();
    points.clear();
    distance = nearness = 0;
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
  /// The nearest triangle, unless all are farther than `reach`.
  std::optional<std::size_t> nearest_within(const Vec3& p, double reach) const;

  /// A triangle's unit normal, and the outward ones of its edges. No point is nearer to it than to
  /// their planes.
  struct Prism {
    Vec3 up;
    std::array<Vec3, 3> sides;
  };

  const std::vector<Corners>* triangles_ = nullptr;
  std::vector<Prism> prisms_;
  std::vector<Covered_fragments> covered_;
  std::size_t last_ = 0;
};

}  // namespace whittle::internal
