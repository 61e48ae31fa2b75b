// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/fragments.h"

#include <tuple>

namespace whittle::internal {
namespace {

/// Pieces whose hull has more corners stay apart, which leaves room for the corners of later cuts.
constexpr std::size_t most_hull_corners = 12;

/// Andrew's monotone chain. It sorts the points, and drops those that are on a side but for
/// rounding.
void convex_hull(std::vector<Vec2>& points, std::vector<Vec2>& hull) {
  std::sort(points.begin(), points.end());
  const auto turns_left = [](const Vec2& a, const Vec2& b, const Vec2& c) {
    return signed_area(a.data(), b.data(), c.data()) >
           1e-15 * (std::abs(c[0] - a[0]) + std::abs(c[1] - a[1]));
  };
  // Rounding may put points of a side out of order, so one is only dropped if it lies between.
  const auto is_covered = [&](const Vec2& a, const Vec2& b, const Vec2& c) {
    return signed_area(a.data(), b.data(), c.data()) <= 0 ||
           (!turns_left(a, b, c) &&
            (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) > -1e-15);
  };
  hull.clear();
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = hull.size();
    for (const Vec2& p : points) {
      while (hull.size() >= start + 2 && is_covered(hull[hull.size() - 2], hull.back(), p))
        hull.pop_back();
      hull.push_back(p);
    }
    hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
}

}  // namespace

void Fragments::clear() {
  wholes_.clear();
  pieces_.clear();
  points_.clear();
  squared_distance = 0;
  extremes = {};
  central = {-infinity, no_index};
}

void Fragments::add_piece(const Fragment& fragment) {
  pieces_.push_back(
      {fragment.original, static_cast<Index>(points_.size()), static_cast<Index>(fragment.count)});
  points_.insert(points_.end(), fragment.corners, fragment.corners + fragment.count);
}

void Fragments::add(const Fragments& others) {
  others.all([&](const Fragment& fragment) { return add(fragment), true; });
  squared_distance = std::max(squared_distance, others.squared_distance);
  for (std::size_t side = 0; side < 2; ++side)
    extremes[side].challenge(others.extremes[side].value, others.extremes[side].holder);
  central.challenge(others.central.value, others.central.holder);
}

void Fragments::unite_pieces() {
  std::sort(pieces_.begin(), pieces_.end(), [](const Piece& a, const Piece& b) {
    return std::tie(a.original, a.first) < std::tie(b.original, b.first);
  });
  thread_local std::vector<Vec2> points;
  thread_local std::vector<Vec2> hull;
  std::size_t kept = 0;
  for (std::size_t first = 0, last = 0; first < pieces_.size(); first = last) {
    const Index original = pieces_[first].original;
    while (last < pieces_.size() && pieces_[last].original == original) ++last;
    hull.clear();
    if (last - first > 1) {
      points.clear();
      for (std::size_t i = first; i < last; ++i)
        points.insert(points.end(), &points_[pieces_[i].first],
                      &points_[pieces_[i].first] + pieces_[i].count);
      convex_hull(points, hull);
    }
    const auto is_in_hull = [&](const Vec2& corner) {
      return std::find(hull.begin(), hull.end(), corner) != hull.end();
    };
    if (hull.empty() || hull.size() > most_hull_corners) {
      for (std::size_t i = first; i < last; ++i) pieces_[kept++] = pieces_[i];
    } else if (std::all_of(Fragment::whole_face.begin(), Fragment::whole_face.end(), is_in_hull)) {
      wholes_.push_back(original);
    } else {
      pieces_[kept++] = {original, static_cast<Index>(points_.size()),
                         static_cast<Index>(hull.size())};
      points_.insert(points_.end(), hull.begin(), hull.end());
    }
  }
  pieces_.resize(kept);
}

}  // namespace whittle::internal
