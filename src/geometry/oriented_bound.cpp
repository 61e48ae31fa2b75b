// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/oriented_bound.h"

namespace whittle::internal {
namespace {

/// Covers the rounding of a point's coordinates in the bound's frame, as a share of their size.
constexpr double frame_rounding = 1e-14;

/// What is left of a triangle within some half-spaces.
struct Clipped {
  std::array<Vec3, 16> corners;
  std::size_t count;

  /// Keeps the points with `normal` . x <= `limit`, and returns whether there are any.
  bool clip(const Vec3& normal, double limit) {
    std::array<double, 16> heights;
    std::size_t outside = 0;
    for (std::size_t i = 0; i < count; ++i)
      outside += (heights[i] = dot(normal, corners[i]) - limit) > 0 ? 1 : 0;
    // To leave it whole is always safe.
    if (outside == 0 || outside == count || 2 * count > corners.size()) return outside < count;
    std::array<Vec3, 16> kept;
    std::size_t size = 0;
    for (std::size_t i = 0, j = count - 1; i < count; j = i++) {
      if ((heights[i] > 0) != (heights[j] > 0))
        kept[size++] =
            corners[j] + (heights[j] / (heights[j] - heights[i])) * (corners[i] - corners[j]);
      if (!(heights[i] > 0)) kept[size++] = corners[i];
    }
    std::copy_n(kept.begin(), count = size, corners.begin());
    return true;
  }
};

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
  for (std::size_t i = 0; i < 2; ++i) {
    k = next_corner(k);
    sides_[i] = normalized(cross(local(corners[next_corner(k)]) - local(corners[k]), {0, 0, 1}));
    side_limits_[i] = -infinity;
  }
}

void Oriented_bound::add(const Triangle& vertices, const Corners& corners) {
  for (const Vec3& p : corners) {
    const Vec3 q = local(p);
    box_.add(
        Box{q, q}.widened(frame_rounding * (std::abs(q[0]) + std::abs(q[1]) + std::abs(q[2]))));
    for (std::size_t i = 0; i < 2; ++i)
      side_limits_[i] = std::max(side_limits_[i], dot(sides_[i], q));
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
  const Box box = box_.widened(margin);
  if (!box.overlaps(box_of(t))) return false;
  Clipped rest{{t[0], t[1], t[2]}, 3};
  return rest.clip({0, 0, 1}, box.high[2]) && rest.clip({0, 0, -1}, -box.low[2]) &&
         rest.clip({0, -1, 0}, -box.low[1]) && rest.clip(sides_[0], side_limits_[0] + margin) &&
         rest.clip(sides_[1], side_limits_[1] + margin) && rest.clip({0, 1, 0}, box.high[1]) &&
         rest.clip({1, 0, 0}, box.high[0]) && rest.clip({-1, 0, 0}, -box.low[0]);
}

}  // namespace whittle::internal
