// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/running_bound.h"

namespace whittle::internal {

// Seen along their mean normal, the old faces and the new ones must both tile one polygon. The gap
// between them then grows toward the new vertex no faster than toward the farthest of the old
// faces' planes, and the same holds for the old radii. doc/mathematics.md has the proof.
std::optional<float> Running_bound::radius_after(const Corner_table& mesh,
                                                 const std::array<Star, 2>& stars,
                                                 const Vec3& position) const {
  // A face that looks thinner than this has too few correct digits in its slope.
  constexpr double least_roundness = 1e-6;
  Vec3 sum{};
  for (const Star& star : stars) {
    const Corner_table::Vertex& center = mesh.vertices[star.center()];
    if (center.irregular || center.hub) return std::nullopt;
    for (const Spoke& spoke : star)
      sum += cross(mesh.position(spoke.next) - center.position,
                   mesh.position(spoke.previous) - center.position);
  }
  const Vec3 up = normalized(sum);
  const Vec3 right = normalized(cross(up, std::abs(up[0]) < 0.6 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  const Vec3 ahead = cross(up, right);
  struct Seen {
    double x, y, height, radius;
  };
  const auto seen = [&](Index v) {
    const Vec3 offset = mesh.position(v) - position;
    return Seen{dot(offset, right), dot(offset, ahead), dot(offset, up),
                radii_[mesh.vertex_name[v]]};
  };
  const auto span = [](const Seen& a, const Seen& b) { return a.x * b.y - a.y * b.x; };
  const auto size = [](const Seen& a) { return square(a.x) + square(a.y) + square(a.height); };

  double radius = 0;
  int turns = 0;
  for (std::size_t end = 0; end < 2; ++end) {
    const Seen c = seen(stars[end].center());
    for (const Spoke& spoke : stars[end]) {
      const Seen a = seen(spoke.next);
      const Seen b = seen(spoke.previous);
      const Vec3 weights{span(a, b), span(b, c), span(c, a)};
      const double whole = weights[0] + weights[1] + weights[2];
      const double least = least_roundness * (size(a) + size(b) + size(c));
      const bool dies = spoke.touches(stars[1 - end].center());
      if (!(whole > least) || (!dies && !(weights[0] > least))) return std::nullopt;
      turns += !dies && a.y < 0 && b.y >= 0 ? 1 : 0;
      radius = std::max(radius, (std::abs(dot(weights, {c.height, a.height, b.height})) +
                                 dot(weights, {c.radius, a.radius, b.radius})) /
                                    whole);
    }
  }
  if (turns != 1 || !(radius <= limit_)) return std::nullopt;
  return std::nextafter(static_cast<float>(radius), std::numeric_limits<float>::infinity());
}

}  // namespace whittle::internal
