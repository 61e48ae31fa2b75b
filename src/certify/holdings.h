// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"

namespace whittle::internal {

/// Convex pieces of the original surface that one face of a simplified mesh is near.
struct Holding {
  struct Piece {
    Index original;
    /// Its corners in `points`; zero for the whole face.
    Index corners;
  };

  std::vector<Piece> pieces;
  std::vector<Vec3> points;
  /// No point of them is farther than this.
  double distance = 0;

  void clear() {
    pieces.clear();
    points.clear();
    distance = 0;
  }
};

/// Shares out pieces of the original among some triangles, cutting those that no single one is
/// near. The distance to a triangle is convex, so a piece is near one if its corners are.
class Piece_dealer {
 public:
  void start(const std::vector<Corners>& triangles);

  /// Returns false if some of the piece is not within `tolerance`, or that cannot be shown.
  bool deal(Index original, const Vec3* corners, std::size_t count, bool whole, double tolerance) {
    return deal(original, corners, count, whole, tolerance, 0);
  }

  /// One for each triangle.
  Holding& holding(std::size_t i) { return holdings_[i]; }

 private:
  bool deal(Index original, const Vec3* corners, std::size_t count, bool whole, double tolerance,
            int depth);
  std::pair<double, std::size_t> nearest(const Vec3& p) const;
  std::pair<double, std::size_t> farthest_corner(const Vec3* corners, std::size_t count,
                                                 std::size_t triangle) const;
  Vec3 outward_from_side(std::size_t triangle, std::size_t side) const;

  const std::vector<Corners>* triangles_ = nullptr;
  std::vector<Holding> holdings_;
  std::size_t last_ = 0;
};

}  // namespace whittle::internal
