// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/gap.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cassert>

namespace whittle::internal {
namespace {

/// The search takes cubic time.
constexpr std::size_t most_flanks_of_a_gap = 64;
constexpr std::size_t ways_kept = 3;
/// A corner lies within this many diagonals of its gap.
constexpr double farthest_corner = 2.5;
/// An edge ends within about 87 degrees of the direction in which it starts.
constexpr double least_onward_cosine = 0.05;

/// A way to close the part of a gap between two flanks. If they differ, it has a loose end of its
/// own.
struct Way {
  double length = 0;
  Loose_end end{};
  std::vector<New_edge> edges = {};
};

class Gap_closer {
 public:
  Gap_closer(const Gap& gap, const std::vector<Flank>& flanks, double tolerance)
      : gap_(gap),
        flanks_(flanks),
        tolerance_(tolerance),
        size_(gap.flanks.size()),
        ways_(square_size()) {}

  std::vector<std::vector<New_edge>> run() {
    for (std::size_t i = 0; i < size_; ++i) ways(i, i + 1) = {{0, gap_.ends[i]}};
    for (std::size_t span = 2; span <= size_; ++span) {
      for (std::size_t i = 0; i + span <= size_; ++i) {
        for (std::size_t k = i + 1; k < i + span; ++k) combine(i, k, i + span);
      }
    }
    std::vector<std::vector<New_edge>> result;
    for (Way& way : ways(0, size_)) result.push_back(std::move(way.edges));
    return result;
  }

 private:
  std::size_t square_size() const { return (size_ + 1) * (size_ + 1); }
  std::vector<Way>& ways(std::size_t i, std::size_t j) { return ways_[i * (size_ + 1) + j]; }
  Index flank(std::size_t i) const { return gap_.flanks[i % size_]; }
  bool coincide(const Vec3& a, const Vec3& b) const {
    return length(a - b) <= corner_slack * tolerance_;
  }

  /// Adds the edge from a loose end to a point, if one can run so.
  bool continue_to(const Loose_end& end, const Vec3& to, Index left, Index right, Way& way) const {
    const Vec3 step = to - end.point;
    if (!coincide(end.point, to)) {
      const auto along = [&](const Vec3& p) {
        return dot(cross(flanks_[left].surface->normal(p), flanks_[right].surface->normal(p)),
                   normalized(step));
      };
      // Two surfaces may meet in two curves, which run against each other.
      if (along(end.point) * along(to) < -1e-4 ||
          dot(end.direction, normalized(step)) <
              least_onward_cosine * squared_length(end.direction))
        return false;
    }
    way.length += length(step);
    way.edges.push_back({end.point, to, left, right});
    return true;
  }

  std::optional<Vec3> corner_of(Index a, Index b, Index c, const Way& first,
                                const Way& second) const {
    std::optional<Vec3> corner =
        meeting_point({&flanks_[a], &flanks_[b], &flanks_[c]},
                      0.5 * (first.end.point + second.end.point), tolerance_);
    if (!corner || length(*corner - gap_.box.center()) > farthest_corner * gap_.box.diagonal())
      return std::nullopt;
    for (const Loose_end& end : gap_.ends)
      corner = coincide(end.point, *corner) ? end.point : *corner;
    return corner;
  }

  void combine(std::size_t i, std::size_t k, std::size_t j) {
    const Index a = flank(i);
    const Index b = flank(k);
    const Index c = flank(j);
    for (const Way& first : ways(i, k)) {
      for (const Way& second : ways(k, j)) {
        Way way{first.length + second.length, a == b ? second.end : first.end};
        if (a == c && a != b) {
          if (!continue_to(second.end, first.end.point, b, a, way)) continue;
          way = {first.length + second.length};
          if (!continue_to(first.end, second.end.point, a, b, way)) continue;
        } else if (a != b && b != c) {
          const std::optional<Vec3> corner = corner_of(a, b, c, first, second);
          if (!corner || !continue_to(first.end, *corner, a, b, way) ||
              !continue_to(second.end, *corner, b, c, way))
            continue;
          way.end = {*corner, {}};
        }
        way.edges.insert(way.edges.end(), first.edges.begin(), first.edges.end());
        way.edges.insert(way.edges.end(), second.edges.begin(), second.edges.end());
        keep(std::move(way), a != c, ways(i, j));
      }
    }
  }

  void keep(Way way, bool has_end, std::vector<Way>& known) const {
    for (Way& other : known) {
      if (has_end ? !coincide(other.end.point, way.end.point)
                  : std::abs(other.length - way.length) > corner_slack * tolerance_)
        continue;
      if (way.length < other.length) other = std::move(way);
      return;
    }
    known.push_back(std::move(way));
    std::stable_sort(known.begin(), known.end(),
                     [](const Way& a, const Way& b) { return a.length < b.length; });
    known.resize(std::min(known.size(), ways_kept));
  }

  const Gap& gap_;
  const std::vector<Flank>& flanks_;
  double tolerance_;
  std::size_t size_;
  std::vector<std::vector<Way>> ways_;
};

}  // namespace

// Gauss-Newton. The damping keeps the point from sliding along surfaces that are tangent.
std::optional<Vec3> meeting_point(const Few<const Flank*>& flanks, Vec3 start, double tolerance) {
  constexpr int most_steps = 24;
  double farthest = infinity;
  for (int step = 0; step < most_steps; ++step) {
    Eigen::Matrix3d matrix = 1e-6 * Eigen::Matrix3d::Identity();
    Eigen::Vector3d right = Eigen::Vector3d::Zero();
    farthest = 0;
    for (const Flank* flank : flanks) {
      const auto [distance, normal] = flank->surface->primitive.offset(start);
      const Eigen::Vector3d row{normal[0], normal[1], normal[2]};
      matrix += row * row.transpose();
      right += distance * row;
      farthest = std::max(farthest, std::abs(distance));
    }
    if (step >= 2 && farthest < tolerance) break;
    const Eigen::Vector3d move = matrix.llt().solve(right);
    if (!(move.norm() > 1e-9 * tolerance)) break;
    start -= Vec3{move[0], move[1], move[2]};
  }
  return farthest <= 0.5 * corner_slack * tolerance ? std::optional(start) : std::nullopt;
}

std::vector<std::vector<New_edge>> ways_to_close(const Gap& gap, const std::vector<Flank>& flanks,
                                                 double tolerance) {
  if (gap.ends.empty()) return std::vector<std::vector<New_edge>>(1);
  assert(gap.ends.size() == gap.flanks.size());
  if (gap.ends.size() > most_flanks_of_a_gap) return {};
  return Gap_closer(gap, flanks, tolerance).run();
}

}  // namespace whittle::internal
