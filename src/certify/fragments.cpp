// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/fragments.h"

namespace whittle::internal {
namespace {

/// A fragment that needs more cuts lies along the very limit, and counts as too far.
constexpr int deepest_cut = 14;
/// Each cut adds at most one corner, but rounding can make a fragment a little concave.
constexpr std::size_t most_corners = 32;

struct Polygon_3 {
  std::array<Vec3, 2 * most_corners> corners;
  std::size_t count = 0;
};

/// Returns false if the plane misses the fragment, or only grazes it.
bool cut(const Vec3* corners, std::size_t count, const Vec3& origin, const Vec3& normal,
         double margin, std::array<Polygon_3, 2>& halves) {
  std::array<double, most_corners> heights{};
  for (std::size_t i = 0; i < count; ++i) heights[i] = dot(corners[i] - origin, normal);
  const auto [low, high] = std::minmax_element(heights.begin(), heights.begin() + count);
  if (!(std::min(-*low, *high) > margin)) return false;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = i + 1 == count ? 0 : i + 1;
    Polygon_3& own = halves[heights[i] > 0 ? 1 : 0];
    own.corners[own.count++] = corners[i];
    if ((heights[i] > 0) == (heights[j] > 0)) continue;
    for (Polygon_3& half : halves)
      half.corners[half.count++] =
          corners[i] + (heights[i] / (heights[i] - heights[j])) * (corners[j] - corners[i]);
  }
  return true;
}

}  // namespace

void Fragment_assigner::start(const std::vector<Corners>& triangles) {
  triangles_ = &triangles;
  if (covered_.size() < triangles.size()) covered_.resize(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) covered_[i].clear();
  last_ = 0;
  prisms_.resize(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const Corners& t = triangles[i];
    Prism& prism = prisms_[i];
    prism.up = normalized(area_normal(t));
    for (std::size_t k = 0; k < 3; ++k)
      prism.sides[k] = normalized(cross(t[next_corner(k)] - t[k], prism.up));
  }
}

std::optional<std::size_t> Fragment_assigner::nearest_within(const Vec3& p, double reach) const {
  std::optional<std::size_t> nearest;
  for (std::size_t i = 0; i < prisms_.size(); ++i) {
    const Corners& t = (*triangles_)[i];
    const Prism& prism = prisms_[i];
    if (dot(p - t[0], prism.sides[0]) > reach || dot(p - t[1], prism.sides[1]) > reach ||
        dot(p - t[2], prism.sides[2]) > reach || std::abs(dot(p - t[0], prism.up)) > reach)
      continue;
    const double distance = std::sqrt(project(p, t).squared_distance);
    if (distance < reach || (!nearest && distance == reach)) {
      nearest = i;
      reach = distance;
    }
  }
  return nearest;
}

std::pair<double, std::size_t> Fragment_assigner::farthest_corner(const Vec3* corners,
                                                                  std::size_t count,
                                                                  std::size_t triangle) const {
  std::pair<double, std::size_t> worst{0, 0};
  for (std::size_t i = 0; i < count; ++i)
    worst = std::max(worst, {project(corners[i], (*triangles_)[triangle]).squared_distance, i});
  return worst;
}

/// The normal of the plane that divides a triangle's share of space from its neighbour's.
Vec3 Fragment_assigner::outward_from_edge(std::size_t triangle, std::size_t edge) const {
  const Corners& t = (*triangles_)[triangle];
  const Vec3 along = t[next_corner(edge)] - t[edge];
  Vec3 up = prisms_[triangle].up;
  for (std::size_t i = 0; i < prisms_.size(); ++i) {
    const Corners& other = (*triangles_)[i];
    for (std::size_t k = 0; k < 3; ++k) {
      if (other[k] == t[next_corner(edge)] && other[next_corner(k)] == t[edge])
        up += 0.999 * prisms_[i].up;
    }
  }
  return normalized(cross(along, up));
}

bool Fragment_assigner::assign(Index original, const Vec3* corners, std::size_t count, bool whole,
                               double tolerance, int depth) {
  assert(triangles_ != nullptr && count >= 3);
  if (triangles_->empty()) return false;
  const double limit = square(tolerance);
  std::pair<double, std::size_t> worst{infinity, 0};
  if (project(corners[0], (*triangles_)[last_]).squared_distance <= limit)
    worst = farthest_corner(corners, count, last_);
  Vec3 center{};
  if (!(worst.first <= limit) || limit == infinity) {
    for (std::size_t i = 1; i < count; ++i) center += corners[i] - corners[0];
    center = corners[0] + (1 / static_cast<double>(count)) * center;
    const std::optional<std::size_t> nearest = nearest_within(center, tolerance);
    if (!nearest) return false;
    last_ = *nearest;
    worst = farthest_corner(corners, count, last_);
  }
  if (worst.first <= limit) {
    Covered_fragments& covered = covered_[last_];
    covered.fragments.push_back({original, whole ? 0 : static_cast<Index>(count)});
    if (!whole) covered.points.insert(covered.points.end(), corners, corners + count);
    covered.distance = std::max(covered.distance, std::sqrt(worst.first));
    return true;
  }
  const Vec3& far = corners[worst.second];
  if (depth == deepest_cut || count >= most_corners || !nearest_within(far, tolerance))
    return false;

  const Corners& t = (*triangles_)[last_];
  const auto beyond = [&](std::size_t k) { return dot(far - t[k], prisms_[last_].sides[k]); };
  const std::size_t edge = beyond(0) > std::max(beyond(1), beyond(2)) ? 0
                           : beyond(1) > beyond(2)                    ? 1
                                                                      : 2;
  std::array<Polygon_3, 2> halves;
  if (!cut(corners, count, t[edge], outward_from_edge(last_, edge), 0.01 * tolerance, halves) &&
      !cut(corners, count, center, normalized(far - center), 0, halves))
    return false;
  return std::all_of(halves.begin(), halves.end(), [&](const Polygon_3& half) {
    return assign(original, half.corners.data(), half.count, false, tolerance, depth + 1);
  });
}

}  // namespace whittle::internal
