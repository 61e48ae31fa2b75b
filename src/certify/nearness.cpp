// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"

#include "geometry/predicates.h"

namespace whittle::internal {
namespace {

/// Which faces a flood has reached, without clearing anything between floods.
class Visits {
 public:
  void start(std::size_t faces) {
    if (stamps_.size() < faces || ++stamp_ == 0) {
      stamps_.assign(std::max(faces, stamps_.size()), 0);
      stamp_ = 1;
    }
    pending.clear();
  }
  void reach(Index face) {
    if (stamps_[face] != stamp_) pending.push_back(face);
    stamps_[face] = stamp_;
  }

  std::vector<Index> pending;

 private:
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
};

/// The part of a segment that lies over the unit triangle. Points are (u, v, height).
std::optional<std::array<Vec3, 2>> clip_to_unit_triangle(const Vec3& a, const Vec3& b) {
  constexpr double padding = 1e-9;
  const Vec3 from{a[0] + padding, a[1] + padding, 1 - a[0] - a[1] + padding};
  const Vec3 to{b[0] + padding, b[1] + padding, 1 - b[0] - b[1] + padding};
  double enter = 0;
  double leave = 1;
  for (std::size_t k = 0; k < 3; ++k) {
    if (from[k] < 0 && to[k] < 0) return std::nullopt;
    if (from[k] < 0) enter = std::max(enter, from[k] / (from[k] - to[k]));
    if (to[k] < 0) leave = std::min(leave, from[k] / (from[k] - to[k]));
  }
  if (enter > leave) return std::nullopt;
  return std::array{a + enter * (b - a), a + leave * (b - a)};
}

/// The height of a face of points (u, v, height) over (u, v), if it lies there.
std::optional<double> height_over(const Corners& face, const Vec2& at) {
  Vec3 weights{};
  for (std::size_t k = 0; k < 3; ++k)
    weights[k] =
        signed_area(at.data(), face[next_corner(k)].data(), face[previous_corner(k)].data());
  const double whole = weights[0] + weights[1] + weights[2];
  if (whole == 0 || weights[0] * whole < 0 || weights[1] * whole < 0 || weights[2] * whole < 0)
    return std::nullopt;
  return dot(weights, {face[0][2], face[1][2], face[2][2]}) / whole;
}

}  // namespace

// The flood crosses every edge that passes over the triangle. What it reaches then has its outline
// outside the triangle, and so covers all of it if it winds around one point.
Nearness::Cover Nearness::cover(const Corners& triangle, Index start,
                                const Tolerances& tolerances) const {
  if (roundness(triangle) < 1e-6) return {};
  // The triangle is shrunk, so that a wall along one of its edges stays out of sight.
  const double size = longest_side(triangle);
  const double inset = std::min(0.05 * tolerances(start), 0.1 * size);
  const Vec3 origin = triangle[0] + (inset / size) * (centroid(triangle) - triangle[0]);
  const Vec3 u = (1 - inset / size) * (triangle[1] - triangle[0]);
  const Vec3 v = (1 - inset / size) * (triangle[2] - triangle[0]);
  const Vec3 n = cross(u, v);
  const Corners axes{(1 / dot(n, n)) * cross(v, n), (1 / dot(n, n)) * cross(n, u), normalized(n)};
  const Vec2 probe{0.3183098861837907, 0.3678794411714423};

  thread_local Visits visits;
  visits.start(tree_.size());
  visits.reach(start);
  int winding = 0;
  double highest = 0;
  while (!visits.pending.empty()) {
    const Index f = visits.pending.back();
    visits.pending.pop_back();
    Corners face = tree_.corners(f);
    for (Vec3& p : face)
      p = {dot(axes[0], p - origin), dot(axes[1], p - origin), dot(axes[2], p - origin)};
    Vec3 worst{};
    std::array<int, 3> turns{};
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3& a = face[k];
      const Vec3& b = face[next_corner(k)];
      turns[k] = orientation({a[0], a[1]}, {b[0], b[1]}, probe);
      const auto ends = clip_to_unit_triangle(a, b);
      if (!ends) continue;
      const Halfedge other = adjacency_.opposite(static_cast<Halfedge>(3 * f + k));
      if (other == no_index || turns[k] == 0) return {};
      visits.reach(other / 3);
      for (const Vec3& p : *ends) worst = std::abs(p[2]) > std::abs(worst[2]) ? p : worst;
    }
    if (turns[0] == turns[1] && turns[1] == turns[2]) winding += turns[0];
    for (const Vec2& corner : {Vec2{0, 0}, Vec2{1, 0}, Vec2{0, 1}}) {
      if (const auto height = height_over(face, corner);
          height && std::abs(*height) > std::abs(worst[2]))
        worst = {corner[0], corner[1], *height};
    }
    if (!(square(worst[2]) + square(inset) <= square(tolerances(f))))
      return {std::nullopt, origin + worst[0] * u + worst[1] * v};
    highest = std::max(highest, std::abs(worst[2]));
  }
  return {winding != 0 ? std::optional(std::sqrt(square(highest) + square(inset))) : std::nullopt,
          std::nullopt};
}

Nearness::Verdict Nearness::check(const Corners& triangle, const Tolerances& tolerances, Index hint,
                                  int most_pieces) const {
  // A hint that lies under the triangle spares the search.
  if (hint != no_index) {
    if (const Cover covered = cover(triangle, hint, tolerances); covered.distance)
      return {true, *covered.distance};
  }
  std::vector<Corners> pieces{triangle};
  double bound = 0;
  double seen = 0;
  const auto too_far = [&](const Vec3& p) {
    const Closest_point near = tree_.closest(p, hint);
    hint = near.face;
    seen = std::max(seen, std::sqrt(near.squared_distance));
    return !(std::sqrt(near.squared_distance) <= tolerances(near.face));
  };
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Corners t = pieces[i];
    if (static_cast<int>(i) == most_pieces || too_far(centroid(t))) return {false, seen};
    const Corners face = tree_.corners(hint);
    const double farthest = std::sqrt(
        std::max({project(t[0], face).squared_distance, project(t[1], face).squared_distance,
                  project(t[2], face).squared_distance}));
    const Cover covered =
        farthest <= tolerances(hint) ? Cover{farthest, std::nullopt} : cover(t, hint, tolerances);
    if (covered.distance) {
      bound = std::max(bound, *covered.distance);
      continue;
    }
    if (covered.suspect && too_far(*covered.suspect)) return {false, seen};
    std::size_t k = 0;
    while (k < 2 && length(t[next_corner(k)] - t[k]) < longest_side(t)) ++k;
    const Vec3 middle = t[k] + 0.5 * (t[next_corner(k)] - t[k]);
    pieces.push_back({t[k], middle, t[previous_corner(k)]});
    pieces.push_back({middle, t[next_corner(k)], t[previous_corner(k)]});
  }
  return {true, bound};
}

}  // namespace whittle::internal
