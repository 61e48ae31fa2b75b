// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/minimax.h"

#include "collapse/placement.h"
#include "mesh/kept_planes.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr std::size_t most_points = 96;
/// A start that is this many times too far off never comes within the limit.
constexpr double hopeless_excess = 3;
/// The points of each face of the fan that are measured against the original, by the weights of the
/// apex and the next corner.
constexpr std::array<Vec2, 3> fan_probes{{{0.5, 0.5}, {1.0 / 3, 1.0 / 3}, {0.75, 0.25}}};

}  // namespace

std::optional<Vec3> minimax_position(const Error_guard& guard, const std::vector<Index>& faces,
                                     const Few<std::array<Vec3, 2>>& ring, Vec3 start,
                                     const std::vector<Kept_plane>& planes, Plane_set own,
                                     int steps) {
  if (ring.empty()) return std::nullopt;
  std::vector<Vec3> points;
  for (const Index face : faces) guard.add_fragment_corners(face, points);
  sort_distinct(points);
  const std::size_t stride = points.size() / most_points + 1;
  std::vector<double> weights(points.size() / stride + 2 + fan_probes.size() * ring.size(), 1.0);
  std::pair<double, Vec3> best{infinity, start};
  Few<Corners> fan;
  Closest_point near;
  for (int step = 0; step <= steps; ++step) {
    fan.clear();
    for (const auto& [next, previous] : ring) fan.push_back({start, next, previous});
    Quadric sum{};
    double worst = 0;
    auto weight = weights.begin();
    const auto match = [&](const Vec3& goal, const Corners& t, const Vec3& barycentric) {
      const Vec3 gap = goal - point_at(t, barycentric);
      const double distance = length(gap);
      const Vec3 direction =
          distance > 1e-6 * guard.limit() ? normalized(gap) : normalized(area_normal(t));
      *weight *= 0.02 + square(distance / guard.limit());
      sum.add_squared(barycentric[0] * direction, -dot(direction, gap), *weight++);
      worst = std::max(worst, distance);
    };
    const auto match_on_original = [&](const Corners& t, const Vec3& barycentric) {
      near = guard.reference().tree().closest(point_at(t, barycentric), near.face);
      match(point_at(guard.reference().tree().corners(near.face), near.barycentric), t, barycentric);
    };
    for (std::size_t i = 0; i < points.size(); i += stride) {
      const Assignment at = assign_to_nearest(points[i], fan);
      match(points[i], fan[at.triangle], at.barycentric);
    }
    if (step == 0 && worst > hopeless_excess * guard.limit()) return std::nullopt;
    match_on_original(fan[0], {1, 0, 0});
    for (const Corners& t : fan) {
      for (const auto& [apex, next] : fan_probes)
        match_on_original(t, {apex, next, 1 - apex - next});
    }
    best = std::min(best, {worst, start});
    if (worst < 0.9 * guard.limit() || (step >= 2 && best.first > 1.5 * guard.limit())) break;
    const double size = sum.a.trace();
    for_each_plane(planes, own, [&](const Kept_plane& plane) {
      sum.add_squared(plane.normal, height_over(plane, start), stiffness * size);
    });
    start = snapped_to_planes(planes, own,
                              start + minimize(sum, {}, 1e-3 * size, nullptr).value_or(Vec3{}));
  }
  return best.first < guard.limit() ? std::optional(best.second) : std::nullopt;
}

}  // namespace whittle::internal
