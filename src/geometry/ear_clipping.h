// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "geometry/vec3.h"

namespace whittle::internal {

using Loop = std::vector<Index>;

struct Polygon {
  std::vector<Vec2> points;
  /// The outline, counter-clockwise, and then any holes, clockwise.
  std::vector<Loop> loops;
};

/// Says whether a triangle may be cut off. Its new edge runs from its last corner to its first.
using Ear_filter = std::function<bool(const Triangle&)>;

/// Triangulates by clipping ears, the smallest angle first, on exact predicates.
///
/// With n corners and h holes there are n + 2h - 2 triangles. Collinear corners cause none without
/// area; only a repeated point or a spike without width does. Empty if the ears run out, because
/// the outline intersects itself or `filter` refuses them.
std::optional<std::vector<Triangle>> clip_ears(const Polygon& polygon,
                                               const Ear_filter& filter = {});

/// Drops the coordinate in which `normal` is largest, so that what winds around `normal` comes out
/// counter-clockwise. No arithmetic is done, so exact relations survive.
class Axis_projection {
 public:
  explicit Axis_projection(const Vec3& normal);
  Vec2 operator()(const Vec3& p) const { return {p[x_], p[y_]}; }

 private:
  std::size_t x_;
  std::size_t y_;
};

/// Coordinates in the plane through `origin` that is square to `normal`.
struct Plane_frame {
  Vec3 origin;
  Vec3 normal;
  Vec3 x;
  Vec3 y;

  Plane_frame(const Vec3& through, const Vec3& direction)
      : origin(through),
        normal(normalized(direction)),
        x(normalized(cross(normal, std::abs(normal[0]) < 0.6 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}))),
        y(cross(normal, x)) {}
  Vec2 operator()(const Vec3& p) const { return {dot(p - origin, x), dot(p - origin, y)}; }
  double height(const Vec3& p) const { return dot(p - origin, normal); }
};

/// The normal of a loop in space, as long as twice the area that it spans.
Vec3 loop_normal(const std::vector<Vec3>& positions, const Loop& loop);

}  // namespace whittle::internal
