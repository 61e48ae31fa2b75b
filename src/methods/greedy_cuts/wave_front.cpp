// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/wave_front.h"

#include <tsl/robin_set.h>

#include <algorithm>
#include <cassert>

#include "mesh/components.h"
#include "mesh/fans.h"
#include "methods/greedy_cuts/feasibility.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// The least roundness of an ear and of a bite, at each level. A side that is stuck goes on to the
/// next. Ears may be thin, since a bite into a narrow gap only leaves two narrower ones.
constexpr std::array<double, 4> ear_roundness{0.03, 0.005, 0.001, 1e-6};
constexpr std::array<double, 4> bite_roundness{0.15, 0.05, 0.01, 1e-6};
/// A bite looks for its vertex within this many lengths of its edge.
constexpr double bite_reach = 1.3;
/// After each vertex that fails, a bite passes over this share of those that are left.
constexpr double skipped_share = 0.04;
/// How many times larger a triangle counts that needs no new vertex.
constexpr double bridge_bonus = 4;
/// A new vertex counts fully at this distance from the front, as a share of its triangle's height.
constexpr double ample_clearance = 0.4;
/// It needs this many tolerances, or small triangles would breed smaller ones. Each repair nearby
/// leaves the second share of that.
constexpr double least_clearance = 2.5;
constexpr double clearance_after_repair = 0.6;

class Wave_fronts {
 public:
  Wave_fronts(const Patch_layout& layout, const Tolerances& tolerances)
      : chains_(layout.chains()),
        surface_(layout.surface()),
        at_(surface_.mesh().positions),
        pieces_(connected_pieces(surface_.mesh().triangles, at_.size())),
        map_(surface_),
        feasibility_(surface_, map_, tolerances),
        normals_(at_.size()),
        clearances_(at_.size(), least_clearance),
        offered_(at_.size()) {
    for (Halfedge h = 0; h < 3 * surface_.faces(); ++h)
      normals_[surface_.vertex(h)] += area_normal(surface_.corners(h / 3));
    for (Vec3& normal : normals_) normal = normalized(normal);
  }

  std::vector<Triangle> run() {
    cut_chains();
    start_bare_pieces();
    while (!front_.empty() || start_bare_pieces()) {
      checkpoint_closer(0.002);
      const std::size_t changes = changes_;
      clip_ears();
      for (const Cut_side side : open_sides()) bite(side);
      clip_ears();
      if (changes == changes_ && !ease()) repair();
    }
    std::vector<Triangle> corners;
    for (Cut_side side = 0; side < sides_.size(); ++side) {
      const std::array<Cut_side, 3>& t = sides_[side].triangle;
      if (t[0] == side)
        corners.push_back({map_.corner(t[0]), map_.corner(t[1]), map_.corner(t[2])});
    }
    return corners;
  }

 private:
  struct Side_state {
    /// The sides of its triangle, if it has one.
    std::array<Cut_side, 3> triangle{no_index, no_index, no_index};
    /// Which least roundness holds for it.
    std::size_t level = 0;
    /// The side after it when its ear last failed, and whether a bite has, both at that level.
    Cut_side failed_ear = no_index;
    bool failed_bite = false;
  };

  bool is_open(Cut_side side) const {
    return map_.exists(side) && sides_[side].triangle[0] == no_index;
  }
  bool is_original(Cut_side side) const { return map_.path(side).size() == 1; }
  double length_of(Cut_side side) const {
    return length(at_[map_.target(side)] - at_[map_.source(side)]);
  }
  Halfedge first_halfedge(Cut_side side) const {
    return Cut_map::halfedge_at(map_.path(side)[0].face, map_.path(side)[0].from);
  }
  bool is_wall(Cut_side side) const {
    return Cut_map::is_corner(map_.path(side)[0].to) &&
           surface_.across(first_halfedge(side)) == no_index;
  }

  std::vector<Cut_side> open_sides() {
    front_.erase(
        std::remove_if(front_.begin(), front_.end(), [&](Cut_side side) { return !is_open(side); }),
        front_.end());
    sort_distinct(front_);
    return front_;
  }

  Cut_side add_cut(std::vector<Chord> path) {
    const Cut_side side = map_.add(std::move(path));
    sides_.resize(map_.sides());
    front_.insert(front_.end(), {side, side + 1});
    return side;
  }

  // The first fronts

  /// The last of `count` steps that `reaches` allows, by doubling and halving. The first always
  /// does.
  template <class Reaches>
  static std::size_t farthest_step(std::size_t count, const Reaches& reaches) {
    std::size_t good = 1;
    for (std::size_t step = 1, grows = 1; step > 0; step = grows != 0 ? 2 * step : step / 2) {
      if (good + step <= count && reaches(good + step)) {
        good += step;
      } else {
        grows = 0;
      }
    }
    return good;
  }

  /// Borders and seams keep their edges as the path.
  void cut_wall(const std::vector<Halfedge>& chain) {
    for (const Halfedge* first = chain.data(); first != chain.data() + chain.size();) {
      const std::size_t steps = farthest_step(
          chain.size() - static_cast<std::size_t>(first - chain.data()), [&](std::size_t count) {
            return may_join(surface_.vertex(*first),
                            surface_.adjacency().target(first[count - 1])) &&
                   feasibility_.is_straight(first, first + count);
          });
      const Cut_side twin =
          map_.between(surface_.vertex(*first), surface_.adjacency().target(first[steps - 1]));
      if (twin != no_index && !is_original(twin)) doubled_.push_back(twin);
      std::vector<Chord> path(steps);
      std::transform(first, first + steps, path.begin(), Cut_map::along);
      add_cut(std::move(path));
      first += steps;
    }
  }

  void cut_across(const std::vector<Halfedge>& chain) {
    for (std::size_t i = 0; i < chain.size();) {
      const Index from = surface_.vertex(chain[i]);
      const auto cut_to = [&](std::size_t steps) {
        const Index to = surface_.adjacency().target(chain[i + steps - 1]);
        return may_join(from, to) && !map_.is_passed(from) && !map_.is_passed(to)
                   ? feasibility_.cut(chain[i], to, normals_[from] + normals_[to])
                   : std::vector<Chord>();
      };
      const std::size_t steps = farthest_step(
          chain.size() - i, [&](std::size_t count) { return !cut_to(count).empty(); });
      // An outline that turns within the tolerance is no more than noise.
      const Vec3 step = at_[surface_.adjacency().target(chain[i + steps - 1])] - at_[from];
      if (std::vector<Chord> path = cut_to(steps);
          !path.empty() && squared_length(step) > 4 * feasibility_.squared_tolerance(from))
        add_cut(std::move(path));
      i += steps;
    }
  }

  void cut_chains() {
    for (const bool walls : {true, false}) {
      const auto is_due = [&](Halfedge h) { return (surface_.across(h) == no_index) == walls; };
      // A seam may end where an outline goes on.
      for (const std::vector<Halfedge>& chain : chains_) {
        for (auto last = chain.begin(), first = last;
             (first = std::find_if(last, chain.end(), is_due)) != chain.end();) {
          last = std::find_if_not(first, chain.end(), is_due);
          if (walls) cut_wall({first, last});
          if (!walls) cut_across({first, last});
        }
      }
      take_back_doubled();
    }
  }

  /// A piece without any cut, from the start or after repairs, starts at one of its edges. Returns
  /// whether a front is open.
  bool start_bare_pieces() {
    std::vector<bool> started(at_.size());
    for (Cut_side side = 0; side < sides_.size(); ++side) {
      if (map_.exists(side)) started[pieces_[map_.corner(side) / 3]] = true;
    }
    for (Index f = 0; f < pieces_.size(); ++f) {
      if (!started[pieces_[f]]) add_cut({Cut_map::along(3 * f)});
      started[pieces_[f]] = true;
    }
    return !front_.empty();
  }

  // Ears and bites

  bool may_join(Index a, Index b) const {
    return a != b && at_[a] != at_[b] && map_.between(a, b) == no_index &&
           barred_.count(edge_key(a, b)) == 0;
  }

  /// The triangle on the far side of all three, with which theirs would enclose nothing.
  bool closes_a_pillow(const std::array<Cut_side, 3>& t) const {
    const std::array<Cut_side, 3>& other = sides_[t[0] ^ 1U].triangle;
    return std::all_of(t.begin(), t.end(), [&](Cut_side side) {
      return std::count(other.begin(), other.end(), side ^ 1U) > 0;
    });
  }

  void add_triangle(const std::array<Cut_side, 3>& t) {
    for (const Cut_side side : t) sides_[side].triangle = t;
    ++changes_;
  }

  /// Adds the triangle from an open side to a vertex, if it is feasible. It takes the sides before
  /// and after that one if they reach the vertex, and otherwise makes cuts.
  bool try_triangle(Cut_side side, Index apex) {
    const Index a = map_.source(side);
    const Index b = map_.target(side);
    std::array<Cut_side, 3> t{side, map_.next(side), map_.previous(side)};
    const std::array<bool, 2> is_new{map_.target(t[1]) != apex, map_.source(t[2]) != apex};
    if ((is_new[0] && !may_join(b, apex)) || (is_new[1] && !may_join(a, apex))) return false;
    const Vec3 up = 2 * normalized(area_normal({at_[a], at_[b], at_[apex]})) + 0.5 * normals_[apex];
    Few<Cut_side> made;
    const auto cut_from = [&](Halfedge corner, Cut_side& result) {
      std::vector<Chord> path =
          feasibility_.cut(corner, apex, up + 0.5 * normals_[surface_.vertex(corner)]);
      if (path.empty()) return false;
      result = made.emplace_back(add_cut(std::move(path)));
      return true;
    };
    bool feasible = (!is_new[0] || cut_from(map_.corner(t[1]), t[1])) &&
                    (!is_new[1] || cut_from(map_.corner(side), t[2]));
    if (is_new[1]) t[2] ^= 1U;
    feasible = feasible && map_.exists(t[2]) && map_.next(t[0]) == t[1] &&
               map_.next(t[1]) == t[2] && map_.next(t[2]) == t[0] && !closes_a_pillow(t) &&
               feasibility_.covers(t, made.empty());
    if (feasible) {
      add_triangle(t);
    } else {
      for (const Cut_side cut : made) map_.remove(cut);
    }
    return feasible;
  }

  bool clip_ear(Cut_side side) {
    if (!is_open(side)) return false;
    const Cut_side next = map_.next(side);
    if (std::exchange(sides_[side].failed_ear, next) == next) return false;
    const bool closes = map_.next(next) == map_.previous(side);
    const Index apex = map_.target(next);
    return roundness({at_[map_.source(side)], at_[map_.target(side)], at_[apex]}) >=
               (closes ? ear_roundness.back() : ear_roundness[sides_[side].level]) &&
           try_triangle(side, apex);
  }

  void clip_ears() {
    for (std::size_t changes = changes_ - 1; std::exchange(changes, changes_) != changes_;) {
      for (const Cut_side side : open_sides()) clip_ear(side);
    }
  }

  /// The vertices ahead of a side, the best first: those that make a large, round triangle and
  /// leave room.
  std::vector<std::pair<double, Index>> vertices_ahead(Cut_side side) {
    const Vec3& a = at_[map_.source(side)];
    const Vec3& b = at_[map_.target(side)];
    const double reach = bite_reach * length(b - a);
    std::vector<std::pair<double, Index>> found;
    std::vector<Cut_side> others;
    ++bites_;
    map_.flood(side, [&](const Cut_map::Fragment& fragment) {
      bool is_near = false;
      for (const auto& [stretch, other] : fragment.outline) {
        if (other != no_index && other != side) others.push_back(other);
        is_near = is_near || squared_length(map_.point(fragment.face, stretch.from) -
                                            0.5 * (a + b)) < square(reach);
        const Index v = surface_.vertex(Cut_map::halfedge_at(fragment.face, stretch.from));
        if (!Cut_map::is_corner(stretch.from) || map_.is_passed(v) ||
            std::exchange(offered_[v], bites_) == bites_)
          continue;
        const double shape = roundness({a, b, at_[v]});
        if (shape >= bite_roundness[sides_[side].level])
          found.emplace_back(area({a, b, at_[v]}) * std::sqrt(shape), v);
      }
      return is_near ? Cut_map::Flow::spread : Cut_map::Flow::hold;
    });
    sort_distinct(others);
    const double clearance =
        std::min(clearances_[map_.source(side)], clearances_[map_.target(side)]);
    for (auto& [score, v] : found) {
      if (map_.is_end(v)) {
        score *= bridge_bonus;
        continue;
      }
      const double height = squared_distance_to_segment(at_[v], a, b);
      double room = height;
      for (const Cut_side other : others)
        room = std::min(room, squared_distance_to_segment(at_[v], at_[map_.source(other)],
                                                          at_[map_.target(other)]));
      score *= room < square(clearance) * feasibility_.squared_tolerance(v)
                   ? 0
                   : std::min(1.0, room / (square(ample_clearance) * height));
    }
    found.erase(std::remove_if(found.begin(), found.end(),
                               [](const auto& entry) { return !(entry.first > 0); }),
                found.end());
    std::sort(found.rbegin(), found.rend());
    return found;
  }

  void bite(Cut_side side) {
    if (!is_open(side) || clip_ear(side) || clip_ear(map_.previous(side)) ||
        std::exchange(sides_[side].failed_bite, true))
      return;
    const std::vector<std::pair<double, Index>> ahead = vertices_ahead(side);
    feasibility_.witnesses.clear();
    for (std::size_t i = 0, resumed = 0; i < ahead.size(); ++i) {
      const Index v = ahead[i].second;
      const Corners t{at_[map_.source(side)], at_[map_.target(side)], at_[v]};
      const auto refutes = [&](const Feasibility::Witness& witness) {
        const Projection at = project(witness.point, t);
        return at.squared_distance > witness.squared_tolerance &&
               at.barycentric[0] * at.barycentric[1] * at.barycentric[2] > 0;
      };
      if (!map_.is_end(v) && (i < resumed || std::any_of(feasibility_.witnesses.begin(),
                                                         feasibility_.witnesses.end(), refutes)))
        continue;
      if (try_triangle(side, v)) return;
      if (!map_.is_end(v))
        resumed =
            i + 1 + static_cast<std::size_t>(skipped_share * static_cast<double>(ahead.size() - i));
    }
  }

  // Repair

  /// Lets the stuck sides have thinner triangles. Returns false if none can.
  bool ease() {
    bool eased = false;
    for (const Cut_side side : open_sides()) {
      if (sides_[side].level + 1 == ear_roundness.size()) continue;
      sides_[side] = {sides_[side].triangle, sides_[side].level + 1};
      eased = true;
    }
    return eased || front_.empty();
  }

  void reopen(Cut_side side) {
    for (const Cut_side own : std::array(sides_[side].triangle)) {
      if (own == no_index) return;
      sides_[own] = {};
      front_.push_back(own);
    }
  }

  /// Removes a cut with the triangles at it, and bars it for good. The ears and bites that follow
  /// then swap the edge or split the face, and a vertex that loses its last cut is deleted.
  void take_back(Cut_side side) {
    assert(!is_original(side));
    side &= ~1U;
    reopen(side);
    reopen(side + 1);
    for (const Cut_side own : {side, side + 1}) {
      if (!map_.exists(own)) continue;
      for (const Cut_side beside : {map_.next(own), map_.previous(own)}) sides_[beside] = {};
    }
    barred_.insert(edge_key(map_.source(side), map_.target(side)));

    for (const Index v : {map_.source(side), map_.target(side)})
      clearances_[v] *= clearance_after_repair;
    std::vector<Halfedge> wall;
    if (is_wall(side)) {
      for (const Chord& chord : map_.path(side))
        wall.push_back(Cut_map::halfedge_at(chord.face, chord.from));
    }
    map_.remove(side);
    ++changes_;
    if (wall.empty()) return;
    const auto middle = wall.begin() + static_cast<std::ptrdiff_t>(wall.size() / 2);
    cut_wall({wall.begin(), middle});
    cut_wall({middle, wall.end()});
    take_back_doubled();
  }

  void take_back_doubled() {
    for (const Cut_side side : std::exchange(doubled_, {})) {
      if (map_.exists(side)) take_back(side);
    }
  }

  /// A cut that keeps a face of the original from being a triangle, or `no_index`.
  Cut_side obstacle_in(Index face) const {
    for (const Cut_side side : map_.sides_in(face)) {
      if (!is_original(side)) return side;
    }
    Cut_side found = no_index;
    for (Halfedge h = 3 * face; h < 3 * face + 3; ++h) {
      const Cut_side twin = map_.between(surface_.vertex(h), surface_.adjacency().target(h));
      if (twin != no_index && !is_original(twin)) return twin;
      if (!map_.is_passed(surface_.vertex(h))) continue;
      for_each_in_fan(
          surface_.adjacency(), h, Oriented_edges{surface_.adjacency()}, [&](Halfedge corner) {
            for (const Cut_side side : map_.sides_in(corner / 3)) {
              const auto starts_here = [&](const Chord& chord) {
                return surface_.vertex(Cut_map::halfedge_at(chord.face, chord.from)) ==
                       surface_.vertex(h);
              };
              if (is_wall(side) &&
                  std::any_of(map_.path(side).begin() + 1, map_.path(side).end(), starts_here))
                found = side;
            }
          });
    }
    return found;
  }

  /// The last resort, which always succeeds: the face of the original at a side that is one of its
  /// edges.
  void keep_face(Index face) {
    for (const Index v : surface_.mesh().triangles[face]) clearances_[v] *= clearance_after_repair;
    for (Cut_side cut = obstacle_in(face); cut != no_index; cut = obstacle_in(face)) take_back(cut);
    std::array<Cut_side, 3> t{no_index, no_index, no_index};
    for (const Cut_side side : map_.sides_in(face)) t[map_.corner(side) % 3] = side;
    for (Index k = 0; k < 3; ++k) {
      if (t[k] == no_index) t[k] = add_cut({Cut_map::along(3 * face + k)});
    }
    if (closes_a_pillow(t) && map_.corner(t[0] ^ 1U) / 3 != map_.corner(t[1] ^ 1U) / 3)
      reopen(t[0] ^ 1U);
    add_triangle(t);
  }

  /// Mends each stuck front at its long edges, which are those of its sharp angles.
  void repair() {
    const auto rank = [&](Cut_side side) {
      return std::tuple(!is_original(side), length_of(side), side);
    };
    std::vector<Cut_side> worst;
    for (const Cut_side side : open_sides()) {
      if (rank(side) >= std::max(rank(map_.next(side)), rank(map_.previous(side))))
        worst.push_back(side);
    }
    for (const Cut_side side : worst) {
      if (!is_open(side)) continue;
      if (is_original(side)) {
        keep_face(map_.corner(side) / 3);
      } else {
        take_back(side);
      }
    }
  }

  std::vector<std::vector<Halfedge>> chains_;
  const Patch_surface& surface_;
  const std::vector<Vec3>& at_;
  std::vector<Index> pieces_;
  Cut_map map_;
  Feasibility feasibility_;
  std::vector<Vec3> normals_;
  std::vector<Side_state> sides_;
  /// Every open side, and others that `open_sides` has yet to drop.
  std::vector<Cut_side> front_;
  /// Cuts whose ends an edge of a wall has joined too. They can only go once every wall has its
  /// cuts.
  std::vector<Cut_side> doubled_;
  tsl::robin_set<std::uint64_t, Scramble> barred_;
  /// What a bite from each vertex needs, in tolerances.
  std::vector<double> clearances_;
  /// The last bite that was offered each vertex.
  std::vector<Index> offered_;
  Index bites_ = 0;
  std::size_t changes_ = 0;
};

}  // namespace

std::vector<Triangle> advance_wave_fronts(const Patch_layout& layout,
                                          const Tolerances& tolerances) {
  return Wave_fronts(layout, tolerances).run();
}

}  // namespace whittle::internal
