// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/oriented_bound.h"

namespace whittle::internal {
namespace {

/// Covers the rounding of a point's coordinates in the bound's frame, as a share of their size.
constexpr double frame_rounding = 1e-14;

std::size_t slot_in(const Triangle& vertices, Index v) {
  return static_cast<std::size_t>(std::find(vertices.begin(), vertices.end(), v) -
                                  vertices.begin());
}

}  // namespace

std::optional<std::array<Vec3, 2>> Oriented_bound::arms_of(const Triangle& vertices,
                                                           const Corners& t) const {
  const std::size_t k = hub_ == no_index ? 3 : slot_in(vertices, hub_);
  if (k == 3) return std::nullopt;
  if (hinge_ == no_index)
    return std::array{normalized(t[next_corner(k)] - t[k]),
                      normalized(t[previous_corner(k)] - t[k])};
  const std::size_t j = slot_in(vertices, hinge_);
  if (j == 3) return std::nullopt;
  const Vec3 along = t[j] - t[k];
  const Vec3 away = normalized(cross(cross(along, t[3 - j - k] - t[k]), along));
  return std::array{away, away};
}

Oriented_bound::Oriented_bound(const Triangle& vertices, const Corners& corners, Index hub,
                               Index hinge)
    : origin_(corners[0]), axes_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, hub_(hub), hinge_(hinge) {
  assert(hinge == no_index || hinge != hub);
  if (const auto arms = arms_of(vertices, corners)) direction_ = (*arms)[0];
  if (!(roundness(corners) > 1e-12)) return;
  std::size_t k = 0;
  while (k < 2 && length(corners[next_corner(k)] - corners[k]) < longest_side(corners)) ++k;
  axes_[0] = normalized(corners[next_corner(k)] - corners[k]);
  axes_[1] = normalized(cross(area_normal(corners), axes_[0]));
  axes_[2] = normalized(cross(axes_[0], axes_[1]));
}

void Oriented_bound::add(const Triangle& vertices, const Corners& corners) {
  for (const Vec3& p : corners) {
    const Vec3 q = local(p);
    box_.add(
        Box{q, q}.widened(frame_rounding * (std::abs(q[0]) + std::abs(q[1]) + std::abs(q[2]))));
  }
  if (const auto arms = arms_of(vertices, corners)) {
    for (const Vec3& arm : *arms) spread_ = std::max(spread_, length(arm - direction_));
  } else {
    hub_ = no_index;
  }
}

double Oriented_bound::squared_distance(const Vec3& p) const {
  const Vec3 q = local(p);
  double sum = 0;
  for (std::size_t d = 0; d < 3; ++d)
    sum += square(std::max({box_.low[d] - q[d], q[d] - box_.high[d], 0.0}));
  return (1 - 1e-9) * sum;
}

bool Oriented_bound::may_meet(const Triangle& vertices, const Corners& corners) const {
  // A cap of the sphere holds the arcs between its points only while it is under a half.
  if (const auto arms = spread_ < 1 ? arms_of(vertices, corners) : std::nullopt) {
    const auto& [first, second] = *arms;
    if (length(first - direction_) > spread_ + length(second - first) + 1e-9) return false;
  }
  const Corners t{local(corners[0]), local(corners[1]), local(corners[2])};
  const double margin = frame_rounding * (length(t[0]) + 2 * longest_side(t) + box_.diagonal());
  const auto separates = [&](const Vec3& axis) {
    const auto [least, most] = std::minmax({dot(axis, t[0]), dot(axis, t[1]), dot(axis, t[2])});
    const double center = dot(axis, box_.center());
    const double reach = dot({std::abs(axis[0]), std::abs(axis[1]), std::abs(axis[2])},
                             0.5 * box_.size() + Vec3{margin, margin, margin});
    return least > center + reach || most < center - reach;
  };
  const Vec3 normal = area_normal(t);
  return box_.widened(margin).overlaps(box_of(t)) && !separates(normal) &&
         !separates(cross(t[1] - t[0], normal)) && !separates(cross(t[2] - t[1], normal)) &&
         !separates(cross(t[0] - t[2], normal));
}

}  // namespace whittle::internal
