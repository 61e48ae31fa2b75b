// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/rectangle_tree.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// An overlap under this width is the rounding of a float, and a sixtieth of a texel at most.
constexpr double uv_rounding = 1e-6;

/// An edge at which a texture chart ends.
struct Chart_border {
  std::array<Vec2, 2> points;
  /// The mesh's vertices there.
  std::array<Index, 2> ends;
  Index chart;
  /// One if the chart lies to its left, minus one if to its right, and zero if its face has no
  /// area.
  std::int32_t side;

  /// Empty if it has no length, since it then bounds nothing.
  Rectangle box() const {
    Rectangle r;
    if (points[0] == points[1]) return r;
    r.add(points[0]);
    r.add(points[1]);
    return r;
  }
};

/// A line of the texture, to measure from without taking a root.
class Uv_line {
 public:
  Uv_line(const Vec2& from, const Vec2& to)
      : from_(from),
        along_{to[0] - from[0], to[1] - from[1]},
        rounding_(uv_rounding * std::max(std::abs(along_[0]), std::abs(along_[1]))) {}

  /// How far `p` lies to the left, times the length.
  double left(const Vec2& p) const {
    return along_[0] * (p[1] - from_[1]) - along_[1] * (p[0] - from_[0]);
  }
  /// How far it lies ahead, likewise.
  double ahead(const Vec2& p) const {
    return along_[0] * (p[0] - from_[0]) + along_[1] * (p[1] - from_[1]);
  }
  /// In those measures.
  double rounding() const { return rounding_; }

  bool separates(const Vec2& p, const Vec2& q) const {
    return std::min(-std::min(left(p), left(q)), std::max(left(p), left(q))) > rounding_;
  }

 private:
  Vec2 from_;
  Vec2 along_;
  double rounding_;
};

inline bool borders_cross(const Chart_border& a, const Chart_border& b) {
  return Uv_line(a.points[0], a.points[1]).separates(b.points[0], b.points[1]) &&
         Uv_line(b.points[0], b.points[1]).separates(a.points[0], a.points[1]);
}

/// The charts of one set of texture coordinates.
struct Chart_layout {
  /// In Z-order.
  std::vector<Chart_border> borders;
  /// One for each border.
  std::vector<Index> border_faces;
  /// Below `charts`, not all of which numbers are in use.
  std::vector<Index> chart_of_face;
  std::size_t charts = 0;

  Chart_layout(const Wedge_mesh& mesh, const Attribute& texcoords);

  /// Makes one chart of those that overlap. Returns for each chart how many lie on each other in
  /// it, where one that overlaps itself counts as two. It may stop counting above `enough`.
  std::vector<Index> join_stacks(std::size_t enough);
};

}  // namespace whittle::internal
