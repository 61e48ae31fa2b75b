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
/// the outline crosses itself or `filter` refuses them.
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

/// The normal of a loop in space, as long as twice the area that it spans.
Vec3 loop_normal(const std::vector<Vec3>& positions, const Loop& loop);

}  // namespace whittle::internal
