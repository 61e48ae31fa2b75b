// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/ear_clipping.h"

#include <queue>
#include <tuple>

#include "geometry/hole_bridges.h"
#include "geometry/point_tree.h"

namespace whittle::internal {
namespace {

class Ear_clipper {
 public:
  Ear_clipper(Polygon_ring ring, const Ear_filter& filter)
      : ring_(std::move(ring)),
        filter_(filter),
        blockers_(unconvex_corners(ring_), ring_.nodes.size()),
        version_(ring_.nodes.size(), 1),
        remaining_(ring_.nodes.size()) {}

  /// Triangles in `done` count toward the result.
  std::optional<std::vector<Triangle>> run(std::vector<Triangle> done) {
    triangles_ = std::move(done);
    for (std::size_t before = 0; remaining_ > 2 && remaining_ != before;) {
      before = remaining_;
      for (Index n = 0; n < version_.size(); ++n) offer(n);
      clip_offered();
      if (remaining_ == before) clip_spikes();
    }
    if (remaining_ > 2) return std::nullopt;
    return std::move(triangles_);
  }

 private:
  /// Only a corner that is not convex can be the first to stand in an ear's way.
  static std::vector<Point_tree::Entry> unconvex_corners(const Polygon_ring& ring) {
    std::vector<Point_tree::Entry> corners;
    for (Index n = 0; n < ring.nodes.size(); ++n) {
      if (ring.turn(n) <= 0) corners.push_back({ring.at(n), n});
    }
    return corners;
  }

  Triangle ear(Index n) const {
    return {ring_.nodes[ring_.previous(n)].vertex, ring_.nodes[n].vertex,
            ring_.nodes[ring_.next(n)].vertex};
  }

  void offer(Index n) {
    if (version_[n] == 0) return;
    ++version_[n];
    if (ring_.turn(n) <= 0) return;
    blockers_.remove(n);
    const auto arm = [&](Index other) {
      return normalized(
          {ring_.at(other)[0] - ring_.at(n)[0], ring_.at(other)[1] - ring_.at(n)[1], 0});
    };
    queue_.emplace(dot(arm(ring_.previous(n)), arm(ring_.next(n))), n, version_[n]);
  }

  void clip(Index n) {
    triangles_.push_back(ear(n));
    ring_.link(ring_.previous(n), ring_.next(n));
    blockers_.remove(n);
    version_[n] = 0;
    --remaining_;
    offer(ring_.previous(n));
    offer(ring_.next(n));
  }

  void clip_offered() {
    while (!queue_.empty() && remaining_ > 2) {
      const auto [cosine, n, version] = queue_.top();
      queue_.pop();
      if (version != version_[n] ||
          blockers_.any_in({ring_.at(ring_.previous(n)), ring_.at(n), ring_.at(ring_.next(n))}))
        continue;
      if (!filter_ || filter_(ear(n))) clip(n);
    }
  }

  /// Cuts off the corners at which the outline turns straight back.
  void clip_spikes() {
    for (Index n = 0; n < version_.size() && remaining_ > 2; ++n) {
      if (version_[n] == 0 || ring_.turn(n) != 0) continue;
      const Vec2& a = ring_.at(ring_.previous(n));
      const Vec2& b = ring_.at(n);
      const Vec2& c = ring_.at(ring_.next(n));
      const bool straight_on = (a < b && b < c) || (c < b && b < a);
      if (!straight_on && (!filter_ || filter_(ear(n)))) clip(n);
    }
  }

  Polygon_ring ring_;
  const Ear_filter& filter_;
  Point_tree blockers_;
  /// Tells a queue entry whether its corner has changed since; zero once clipped.
  std::vector<Index> version_;
  /// The cosine of the angle, the node and its version.
  std::priority_queue<std::tuple<double, Index, Index>> queue_;
  std::size_t remaining_;
  std::vector<Triangle> triangles_;
};

/// Adds a loop's nodes, and returns its lowest. A point that repeats the one before becomes a
/// triangle without area at once, so that every edge of the ring has a direction.
Index add_loop(const Polygon& polygon, const Loop& loop, Polygon_ring& ring,
               std::vector<Triangle>& triangles) {
  assert(loop.size() >= 3);
  const auto first = static_cast<Index>(ring.nodes.size());
  const auto point = [&](std::size_t i) -> const Vec2& {
    return polygon.points[loop[i % loop.size()]];
  };
  std::size_t start = 0;
  while (start < loop.size() && point(start) == point(start + loop.size() - 1)) ++start;
  std::size_t droppable = loop.size() - 3;
  for (std::size_t i = start; i < start + loop.size(); ++i) {
    if (i > start && point(i) == ring.nodes.back().point && droppable > 0) {
      triangles.push_back(
          {ring.nodes.back().vertex, loop[i % loop.size()], loop[(i + 1) % loop.size()]});
      --droppable;
    } else {
      ring.nodes.push_back({point(i), loop[i % loop.size()], 0, 0});
    }
  }
  Index lowest = first;
  for (Index n = first; n < ring.nodes.size(); ++n) {
    ring.link(n, n + 1 == ring.nodes.size() ? first : n + 1);
    if (ring.at(n) < ring.at(lowest)) lowest = n;
  }
  return lowest;
}

}  // namespace

std::optional<std::vector<Triangle>> clip_ears(const Polygon& polygon, const Ear_filter& filter) {
  Polygon_ring ring;
  std::vector<Triangle> triangles;
  std::vector<Index> holes;
  for (const Loop& loop : polygon.loops) {
    if (loop.size() < 3) return std::nullopt;
    const Index lowest = add_loop(polygon, loop, ring, triangles);
    if (&loop != &polygon.loops.front()) holes.push_back(lowest);
  }
  if (filter && !std::all_of(triangles.begin(), triangles.end(), filter)) return std::nullopt;
  if (!holes.empty() && !bridge_holes(ring, holes)) return std::nullopt;
  return Ear_clipper(std::move(ring), filter).run(std::move(triangles));
}

Axis_projection::Axis_projection(const Vec3& normal) {
  std::size_t axis = 0;
  for (std::size_t d = 1; d < 3; ++d)
    axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
  x_ = next_corner(axis);
  y_ = previous_corner(axis);
  if (normal[axis] < 0) std::swap(x_, y_);
}

Vec3 loop_normal(const std::vector<Vec3>& positions, const Loop& loop) {
  Vec3 sum{};
  for (std::size_t i = 2; i < loop.size(); ++i)
    sum += area_normal(corners_of(positions, {loop[0], loop[i - 1], loop[i]}));
  return sum;
}

}  // namespace whittle::internal
