// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "mesh/adjacency.h"

namespace whittle::internal {

/// Finds the original straight above or below the points of a face, by a walk from edge to edge.
/// That needs no tree, and is quick where the face spans only a few of the original's.
class Height_walk {
 public:
  /// `start` is a face of the original that is near.
  /// \pre `face` has area.
  Height_walk(const Wedge_mesh& original, const Adjacency& adjacency, const Corners& face,
              Index start)
      : original_(original), adjacency_(adjacency), origin_(face[0]) {
    const Vec3 n = area_normal(face);
    const double inverse = 1 / dot(n, n);
    axes_ = {inverse * cross(face[2] - face[0], n), inverse * cross(n, face[1] - face[0]),
             std::sqrt(inverse) * n};
    enter(start);
  }

  /// Nothing if the walk meets a border or a fold.
  std::optional<double> height_at(const Vec3& barycentric) {
    constexpr int longest_walk = 24;
    const double* at = &barycentric[1];
    for (int step = 0; step < longest_walk; ++step) {
      const Vec3 shares{signed_area(at, seen_[1].data(), seen_[2].data()),
                        signed_area(at, seen_[2].data(), seen_[0].data()),
                        signed_area(at, seen_[0].data(), seen_[1].data())};
      const double whole = shares[0] + shares[1] + shares[2];
      const std::size_t least = shares[0] < std::min(shares[1], shares[2]) ? 0
                                : shares[1] < shares[2]                    ? 1
                                                                           : 2;
      if (!(whole > 0)) break;
      if (shares[least] >= 0) return dot(shares, {seen_[0][2], seen_[1][2], seen_[2][2]}) / whole;
      const Index next =
          Adjacency::face(adjacency_.around(static_cast<Halfedge>(3 * face_ + next_corner(least))));
      if (next == face_) break;
      enter(next);
    }
    return std::nullopt;
  }

 private:
  void enter(Index face) {
    face_ = face;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 p = original_.positions[original_.triangles[face][k]] - origin_;
      seen_[k] = {dot(axes_[0], p), dot(axes_[1], p), dot(axes_[2], p)};
    }
  }

  const Wedge_mesh& original_;
  const Adjacency& adjacency_;
  Vec3 origin_;
  Corners axes_;
  Index face_;
  /// The corners of `face_`: two barycentric coordinates in the other face, and the height.
  Corners seen_;
};

}  // namespace whittle::internal
