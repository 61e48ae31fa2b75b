// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A bound on some triangles that is tight where a box along the axes is not: on slanted slivers,
/// stacked sheets and fans.
class Oriented_bound {
 public:
  Oriented_bound() = default;
  /// An empty bound that lies like this triangle. `hub` is a vertex of it that all may share, and
  /// `hinge` a second.
  Oriented_bound(const Triangle& vertices, const Corners& corners, Index hub, Index hinge);

  void add(const Triangle& vertices, const Corners& corners);
  /// No triangle is nearer.
  double squared_distance(const Vec3& p) const;
  /// False only if no triangle has any point in common with this one, other than shared ones.
  bool may_meet(const Triangle& vertices, const Corners& corners) const;

 private:
  Vec3 local(const Vec3& p) const {
    return {dot(axes_[0], p - origin_), dot(axes_[1], p - origin_), dot(axes_[2], p - origin_)};
  }

  /// The directions in which the triangle leaves the hub, or twice that in which it leaves the
  /// common edge. Nothing unless it shares them.
  std::optional<std::array<Vec3, 2>> arms_of(const Triangle& vertices, const Corners& t) const;

  Vec3 origin_{};
  Corners axes_{};
  Box box_;
  /// In its frame, the outward normals of the first triangle's shorter edges, and how far all reach
  /// along them.
  std::array<Vec3, 2> sides_{};
  Vec2 side_limits_{};
  /// Triangles with a common vertex all touch there, and meet elsewhere only if they leave it in
  /// the same direction. Those unit vectors lie within `spread_` of `direction_`.
  Index hub_ = no_index;
  Index hinge_ = no_index;
  Vec3 direction_{};
  double spread_ = 0;
};

}  // namespace whittle::internal
