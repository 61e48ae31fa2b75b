// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/advancing_front.h"

#include <map>
#include <set>
#include <unordered_set>
#include <utility>

#include "certify/fragments.h"
#include "geometry/predicates.h"
#include "mesh/adjacency.h"

namespace whittle::internal {
namespace {

/// The front holds corners of the surface, and moves in the plane square to the patch's normal.
class Front {
 public:
  Front(const Patch_layout& layout, const Patch_outline& outline, const std::vector<Index>& faces,
        const Nearness& nearness, const Tolerances& tolerances)
      : surface_(layout.surface()),
        outline_(outline),
        nearness_(nearness),
        tolerances_(tolerances),
        frame_(surface_.position(outline.loops[0][0]), layout.normal(outline.patch)),
        front_(outline.loops[0]) {
    std::unordered_set<Index> seen;
    for (const Index f : faces) {
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        if (!layout.on_outline_vertex(surface_.vertex(h)) && seen.insert(surface_.vertex(h)).second)
          inner_.push_back({h, at(h)});
      }
    }
    for (std::size_t i = 0; i < front_.size(); ++i) edges_.insert(key(front_[i], front_[next(i)]));
  }

  std::optional<std::vector<Triangle>> close() {
    // Each time that the front is stuck, thinner triangles are allowed, and then it is repaired.
    constexpr std::array<double, 3> least_roundness{0.2, 0.04, 1e-9};
    std::size_t repairs = 4 + front_.size() / 2;
    for (std::size_t level = 0; !front_.empty();) {
      const bool cut = cut_ears(least_roundness[level]);
      if (bite(std::max(least_roundness[level], 0.01)) || cut) {
        level = 0;
      } else if (++level == least_roundness.size()) {
        if (repairs-- == 0 || !repair()) return std::nullopt;
        level = 0;
      }
    }
    return std::move(triangles_);
  }

 private:
  struct Inner {
    Halfedge corner;
    Vec2 point;
  };

  Vec2 at(Halfedge corner) const { return frame_(surface_.position(corner)); }
  std::size_t next(std::size_t i) const { return i + 1 == front_.size() ? 0 : i + 1; }
  std::uint64_t key(Halfedge a, Halfedge b) const {
    return edge_key(surface_.vertex(a), surface_.vertex(b));
  }
  bool may_join(Halfedge a, Halfedge b) const {
    return surface_.vertex(a) != surface_.vertex(b) && edges_.count(key(a, b)) == 0 &&
           outline_.may_join(surface_.vertex(a), surface_.vertex(b));
  }

  /// Whether the triangle turns left and no part of the front reaches into it.
  bool is_free(const Triangle& t) const {
    const std::array<Vec2, 3> p{at(t[0]), at(t[1]), at(t[2])};
    if (orientation(p[0], p[1], p[2]) <= 0) return false;
    const auto [left, right] = std::minmax({p[0][0], p[1][0], p[2][0]});
    Vec2 to = at(front_.back());
    for (const Halfedge corner : front_) {
      const Vec2 from = std::exchange(to, at(corner));
      if (std::max(from[0], to[0]) < left || std::min(from[0], to[0]) > right) continue;
      bool inside = std::count(t.begin(), t.end(), corner) == 0;
      for (std::size_t k = 0; k < 3; ++k) {
        const int side = orientation(p[k], p[next_corner(k)], to);
        inside &= side >= 0;
        if (side * orientation(p[k], p[next_corner(k)], from) < 0 &&
            orientation(from, to, p[k]) * orientation(from, to, p[next_corner(k)]) < 0)
          return false;
      }
      if (inside) return false;
    }
    return true;
  }

  bool try_add(const Triangle& t, double least_roundness) {
    if (roundness(surface_.between(t)) < least_roundness || infeasible_.count(t) > 0 || !is_free(t))
      return false;
    if (!nearness_.check(surface_.between(t), tolerances_, t[0] / 3, 150).near) {
      infeasible_.insert(t);
      return false;
    }
    triangles_.push_back(t);
    for (std::size_t k = 0; k < 3; ++k) edges_.insert(key(t[k], t[next_corner(k)]));
    return true;
  }

  bool cut_ears(double least_roundness) {
    const std::size_t before = triangles_.size();
    for (std::size_t i = 0, idle = 0; idle < front_.size(); ++idle, i = next(i)) {
      const Triangle ear{front_[i], front_[next(i)], front_[next(next(i))]};
      if ((front_.size() > 3 && !may_join(ear[0], ear[2])) || !try_add(ear, least_roundness))
        continue;
      front_.erase(front_.begin() + static_cast<std::ptrdiff_t>(next(i)));
      if (front_.size() == 2) front_.clear();
      i = std::min(i, front_.size() - 1);
      idle = 0;
    }
    return triangles_.size() > before;
  }

  /// Tries the inner vertices nearest to points ahead of each edge, the farthest first.
  bool bite(double least_roundness) {
    const std::size_t before = triangles_.size();
    for (std::size_t i = 0; i < front_.size() && !inner_.empty(); ++i) {
      const Halfedge a = front_[i];
      const Halfedge b = front_[next(i)];
      if (!bitten_.emplace(key(a, b), least_roundness).second) continue;
      const Vec2 from = at(a);
      const Vec2 to = at(b);
      for (const double reach : {3.0, 2.0, 1.4, 1.0, 0.7, 0.45, 0.3, 0.15, 0.05}) {
        const Vec2 goal{0.5 * (from[0] + to[0]) - reach * (to[1] - from[1]),
                        0.5 * (from[1] + to[1]) + reach * (to[0] - from[0])};
        const auto distance = [&](const Inner& inner) {
          return square(inner.point[0] - goal[0]) + square(inner.point[1] - goal[1]);
        };
        const auto nearest = std::min_element(
            inner_.begin(), inner_.end(),
            [&](const Inner& x, const Inner& y) { return distance(x) < distance(y); });
        const Halfedge c = nearest->corner;
        if (!may_join(a, c) || !may_join(b, c) || crowds_the_front(a, b, c, least_roundness) ||
            !try_add({a, b, c}, least_roundness))
          continue;
        inner_.erase(nearest);
        front_.insert(front_.begin() + static_cast<std::ptrdiff_t>(++i), c);
        cut_ears(std::max(least_roundness, 0.1));
        break;
      }
    }
    return triangles_.size() > before;
  }

  /// A vertex just short of the far side of the front would leave a gap for slivers.
  bool crowds_the_front(Halfedge a, Halfedge b, Halfedge c, double least_roundness) const {
    const double room = square(3 * least_roundness) *
                        squared_distance_to_segment(surface_.position(c), surface_.position(a),
                                                    surface_.position(b));
    for (std::size_t i = 0; i < front_.size(); ++i) {
      if (squared_distance_to_segment(surface_.position(c), surface_.position(front_[i]),
                                      surface_.position(front_[next(i)])) < room)
        return true;
    }
    return false;
  }

  /// Takes back the triangle behind the longest edge of the front, and bars that edge. The ears and
  /// bites that follow then swap the edge, or split the face.
  bool repair() {
    std::map<std::pair<Halfedge, Halfedge>, std::size_t> behind;
    for (std::size_t t = 0; t < triangles_.size(); ++t) {
      for (std::size_t k = 0; k < 3; ++k)
        behind[{triangles_[t][next_corner(k)], triangles_[t][k]}] = t;
    }
    const auto apex_behind = [&](std::size_t i) {
      const auto found = behind.find({front_[i], front_[next(i)]});
      return found == behind.end() ? no_index
                                   : triangles_[found->second][0] ^ triangles_[found->second][1] ^
                                         triangles_[found->second][2] ^ front_[i] ^ front_[next(i)];
    };
    std::pair<double, std::size_t> longest{0, 0};
    for (std::size_t i = 0; i < front_.size(); ++i) {
      const Halfedge apex = apex_behind(i);
      if (apex != no_index && std::count(front_.begin(), front_.end(), apex) == 0)
        longest = std::max(
            longest,
            {length(surface_.position(front_[i]) - surface_.position(front_[next(i)])), i});
    }
    if (longest.first == 0) return false;
    const std::size_t i = longest.second;
    const Halfedge apex = apex_behind(i);
    triangles_.erase(triangles_.begin() +
                     static_cast<std::ptrdiff_t>(behind[{front_[i], front_[next(i)]}]));
    front_.insert(front_.begin() + static_cast<std::ptrdiff_t>(i + 1), apex);
    return true;
  }

  const Patch_surface& surface_;
  const Patch_outline& outline_;
  const Nearness& nearness_;
  const Tolerances& tolerances_;
  Plane_frame frame_;
  Loop front_;
  std::vector<Inner> inner_;
  std::vector<Triangle> triangles_;
  /// Every edge that was ever made, so that one which was taken back is not made again.
  std::unordered_set<std::uint64_t> edges_;
  std::set<Triangle> infeasible_;
  /// The edges that a bite was tried from, and with what demand.
  std::set<std::pair<std::uint64_t, double>> bitten_;
};

}  // namespace

std::optional<std::vector<Triangle>> fill_by_greedy_cuts(const Patch_layout& layout,
                                                         const Patch_outline& outline,
                                                         const Nearness& surface,
                                                         const Tolerances& tolerances) {
  // No front can close an outline that intersects itself, and ear clipping finds that out sooner.
  if (outline.loops.size() != 1 || !fill_with_ears(layout, outline)) return std::nullopt;
  const std::vector<Index> faces = layout.faces(outline.patch);
  auto triangles = Front(layout, outline, faces, surface, tolerances).close();
  if (!triangles) return std::nullopt;
  std::vector<Corners> corners;
  for (const Triangle& t : *triangles) corners.push_back(layout.surface().between(t));
  Fragment_assigner assigner;
  assigner.start(corners);
  const bool near = std::all_of(faces.begin(), faces.end(), [&](Index f) {
    return assigner.assign(f, layout.surface().corners(f).data(), 3, true, tolerances(f));
  });
  return near ? triangles : std::nullopt;
}

}  // namespace whittle::internal
