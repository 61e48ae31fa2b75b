// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/sharpening.h"

#include <queue>

#include "defeature/flanked_opening.h"
#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// In sizes of the blend. Supports that meet at 20 degrees do so this far from it.
constexpr double farthest_move = 6;
/// A neighbour within 15 degrees of a blend continues it.
constexpr double continuing_cosine = 0.966;
constexpr int most_overrun_flanks = 8;

using Flank_set = std::vector<Index>;

bool has(const Flank_set& set, Index flank) {
  return std::binary_search(set.begin(), set.end(), flank);
}

Flank_set common(const Flank_set& a, const Flank_set& b) {
  Flank_set both;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

class Sharpener : Flanked_opening {
 public:
  Sharpener(const Workpiece& piece, const Opening& opening, const Supports& supports, double size)
      : Flanked_opening(piece, opening, opening.loops()), supports_(supports), size_(size) {}

  std::optional<Excision> run() {
    if (!find_flanks()) return std::nullopt;
    gather_points();
    for (Point& point : points_) move(point);
    zip();
    return label_triangles() ? fill_flanks() : std::nullopt;
  }

  /// After a failure: the faces of a narrow flank that could not be filled, if that was the cause.
  std::vector<Index> overrun;

 private:
  struct Point {
    Vec3 start;
    /// The flanks that it must stay on, and those that it should come to lie on.
    Flank_set held = {};
    Flank_set wanted = {};
    bool is_on_outline = false;
    /// After its move.
    Vec3 end = start;
    Flank_set on = {};
  };

  Index point_at(Halfedge h) const { return numbers_.at(surface_.vertex(h)); }

  /// A support that goes too stands for its own, and a patch has those of the blends around it.
  void add_supports(Index blend, std::set<Index>& seen, Flank_set& found) const {
    if (!seen.insert(blend).second) return;
    const auto own = supports_.find(blend);
    std::vector<Index> others(neighbours_.at(blend).begin(), neighbours_.at(blend).end());
    if (own != supports_.end()) others.assign(own->second.begin(), own->second.end());
    for (const Index other : others) {
      if (neighbours_.count(other) > 0) {
        add_supports(other, seen, found);
      } else if (own != supports_.end() && flank_of(other) != no_index) {
        found.push_back(flank_of(other));
      }
    }
  }

  void gather_points() {
    for (const Index f : opening_.faces()) {
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        neighbours_[piece_.surface_at(f)].insert(piece_.surface_at(surface_.across(h) / 3));
        if (numbers_.try_emplace(surface_.vertex(h), static_cast<Index>(points_.size())).second)
          points_.push_back({surface_.position(h)});
      }
    }
    std::map<Index, Flank_set> wanted;
    for (const auto& entry : neighbours_) {
      std::set<Index> seen;
      add_supports(entry.first, seen, wanted[entry.first]);
      sort_distinct(wanted[entry.first]);
    }
    for (const Index f : opening_.faces()) {
      const Flank_set& own = wanted[piece_.surface_at(f)];
      triangles_.push_back({point_at(3 * f), point_at(3 * f + 1), point_at(3 * f + 2)});
      for (const Index p : triangles_.back())
        points_[p].wanted.insert(points_[p].wanted.end(), own.begin(), own.end());
    }
    for (const Step& step : steps_) {
      const bool continues = !has(wanted[piece_.surface_at(step.halfedge / 3)], step.flank) &&
                             dot(normal_at(step.halfedge),
                                 normal_at(surface_.across(step.halfedge))) > continuing_cosine;
      for (const Halfedge end : {step.halfedge, Adjacency::next(step.halfedge)}) {
        Point& point = points_[point_at(end)];
        point.is_on_outline = true;
        (continues ? point.wanted : point.held).push_back(step.flank);
      }
      if (continues) continuations_.insert(step.flank);
    }
  }

  Vec3 normal_at(Halfedge h) const {
    const Index surface = piece_.surface_at(h / 3);
    return surface != no_index && piece_.recognised(surface).is_known()
               ? piece_.recognised(surface).normal(
                     0.5 * (surface_.position(h) + surface_.position(Adjacency::next(h))))
               : unit_normal(surface_, h / 3);
  }

  /// The plane of a free-form flank where its outline is nearest.
  Recognition::Surface tangent_plane(Index flank, const Vec3& p) const {
    std::pair<double, const Step*> nearest{infinity, nullptr};
    for (const Step& step : steps_) {
      if (step.flank == flank)
        nearest = std::min(nearest, {squared_distance_to_segment(p, from(step), to(step)), &step});
    }
    const Index face = nearest.second != nullptr ? surface_.across(nearest.second->halfedge) / 3
                                                 : *beside_[flank].begin();
    return {{Surface_kind::plane, surface_.position(3 * face), unit_normal(surface_, face)}};
  }

  void move(Point& point) const {
    sort_distinct(point.held);
    sort_distinct(point.wanted);
    std::map<Index, Recognition::Surface> planes;
    std::map<Index, Flank> local;
    for (const Flank_set* set : {&point.held, &point.wanted}) {
      for (const Index f : *set)
        local[f] = flanks_[f].is_known() ? flanks_[f]
                                         : Flank{&(planes[f] = tangent_plane(f, point.start)), f};
    }
    // A blend that continues this one counts last, since its supports may never meet on it.
    const auto rank = [&](Index f) {
      return std::pair(continuations_.count(f), local[f].surface->primitive.distance(point.start));
    };
    std::stable_sort(point.wanted.begin(), point.wanted.end(),
                     [&](Index a, Index b) { return rank(a) < rank(b); });
    point.on = point.held;
    for (const Index f : point.wanted) {
      if (has(point.on, f)) continue;
      Few<const Flank*> all{&local[f]};
      for (const Index other : point.on) all.push_back(&local[other]);
      // Tangent flanks would let it slide.
      const bool is_there =
          local[f].surface->primitive.distance(point.end) <= corner_slack * tolerance_;
      const std::optional<Vec3> met =
          is_there ? point.end : meeting_point(all, point.end, tolerance_);
      if (!met || length(*met - point.start) > farthest_move * size_) continue;
      point.end = length(*met - point.start) > corner_slack * tolerance_ ? representable(*met)
                                                                         : point.start;
      point.on.insert(std::upper_bound(point.on.begin(), point.on.end(), f), f);
    }
  }

  /// Whether the second may merge into the first.
  bool absorbs(Index kept, Index gone) const {
    const Point& a = points_[kept];
    const Point& b = points_[gone];
    return std::includes(a.on.begin(), a.on.end(), b.on.begin(), b.on.end()) ||
           length(a.end - b.end) <= corner_slack * tolerance_;
  }

  Triangle merged(const Triangle& t) { return {leader(t[0]), leader(t[1]), leader(t[2])}; }
  Index leader(Index p) {
    while (leaders_[p] != p) p = leaders_[p] = leaders_[leaders_[p]];
    return p;
  }

  /// Those of a known kind first.
  std::vector<Index> flanks_under(const Triangle& t) const {
    std::vector<Index> on = common(common(points_[t[0]].on, points_[t[1]].on), points_[t[2]].on);
    std::stable_partition(on.begin(), on.end(), [&](Index f) { return flanks_[f].is_known(); });
    return on;
  }

  /// The shortest side of a triangle that lies on a free-form curve, or that has a corner which
  /// found no place.
  std::optional<std::tuple<double, Index, Index>> side_to_collapse(const Triangle& t) const {
    std::optional<std::tuple<double, Index, Index>> best;
    if (repeats_a_vertex(t)) return best;
    const Flank_set on = flanks_under(t);
    // A known flank takes any triangle, however flat.
    const bool is_flat = on.size() > 1 && !flanks_[on[0]].is_known();
    for (std::size_t k = 0; k < 6; ++k) {
      const Index kept = t[k % 3];
      const Index gone = t[(k + 1 + k / 3) % 3];
      const Point& own = points_[gone];
      const double size = length(points_[kept].end - own.end);
      const bool must = is_flat || (!own.is_on_outline && own.on.size() < 2) ||
                        size <= corner_slack * tolerance_ ||
                        (own.on.size() > 2 && size < 0.5 * size_);
      const bool is_better_kept =
          own.on.size() > points_[kept].on.size() ||
          (own.on == points_[kept].on && own.is_on_outline && !points_[kept].is_on_outline);
      if (must && !is_better_kept && absorbs(kept, gone))
        best = std::min(best.value_or(std::tuple(infinity, 0, 0)), {size, kept, gone});
    }
    return best;
  }

  void merge(Index kept, Index gone) {
    leaders_[gone] = kept;
    Flank_set& on = points_[kept].on;
    on.insert(on.end(), points_[gone].on.begin(), points_[gone].on.end());
    sort_distinct(on);
    points_[kept].is_on_outline |= points_[gone].is_on_outline;
  }

  /// Merges the moved points until the blends have no triangles left on their curves.
  void zip() {
    leaders_ = all_indices(points_.size());
    for (bool any = true; std::exchange(any, false);) {
      std::priority_queue<std::pair<double, Index>> queue;
      for (Index t = 0; t < triangles_.size(); ++t) queue.emplace(0, t);
      while (!queue.empty()) {
        const auto [known, t] = queue.top();
        queue.pop();
        const auto side = side_to_collapse(merged(triangles_[t]));
        if (!side) continue;
        if (const auto [size, kept, gone] = *side; size > -known) {
          queue.emplace(-size, t);
        } else {
          merge(kept, gone);
          any = true;
        }
      }
      // A point that has passed a corner of its edge.
      for (const Step& step : steps_) {
        Index a = leader(point_at(step.halfedge));
        Index b = leader(point_at(Adjacency::next(step.halfedge)));
        if (a == b || dot(points_[b].end - points_[a].end, direction(step)) > 0) continue;
        if (!absorbs(a, b)) std::swap(a, b);
        if (absorbs(a, b)) merge(a, b), any = true;
      }
    }
  }

  void add_triangle(const Corners& t, Index flank, std::map<Index, std::vector<Corners>>& lists) {
    if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0]) lists[flank].push_back(t);
  }

  /// Where the end of a step goes back along the edge between two flanks, takes that stretch from
  /// both.
  void shorten_edge_after(const Step& step, const Point& point) {
    const Index own = step.flank;
    const Index other = steps_[step.next].flank;
    if (own == other || !has(point.on, own) || !has(point.on, other)) return;
    for (Halfedge leaving = surface_.across(step.halfedge);;) {
      Halfedge arriving = Adjacency::previous(leaving);
      const auto beyond = [&] { return surface_.across(arriving); };
      const auto borders_on = [&](Index flank) {
        return beyond() != no_index && !opening_.has(beyond() / 3) &&
               flank_at(beyond() / 3) == flank;
      };
      while (borders_on(own)) arriving = Adjacency::previous(beyond());
      if (!borders_on(other)) return;
      const Vec3& near = surface_.position(beyond());
      const Vec3& far = surface_.position(arriving);
      if (dot(normalized(point.end - near), normalized(far - near)) < continuing_cosine) return;
      add_triangle({near, far, point.end}, own, growth_);
      add_triangle({far, near, point.end}, other, growth_);
      leaving = arriving;
    }
  }

  /// Gives each flank the triangles by which it grows. Those of a known one only serve for their
  /// outline, and may be turned over.
  bool label_triangles() {
    for (const Step& step : steps_) {
      const Point& a = points_[leader(point_at(step.halfedge))];
      const Point& b = points_[leader(point_at(Adjacency::next(step.halfedge)))];
      auto& lists = has(a.on, step.flank) && has(b.on, step.flank) ? growth_ : walls_;
      const bool from_start = length(b.end - from(step)) < length(a.end - to(step));
      add_triangle({from(step), to(step), from_start ? b.end : a.end}, step.flank, lists);
      add_triangle({from_start ? from(step) : to(step), b.end, a.end}, step.flank, lists);
      shorten_edge_after(step, b);
    }
    std::multiset<Triangle> left;
    for (Triangle t : triangles_) {
      t = merged(t);
      std::rotate(t.begin(), std::min_element(t.begin(), t.end()), t.end());
      if (const auto against = left.find({t[0], t[2], t[1]}); against != left.end()) {
        left.erase(against);
      } else if (!repeats_a_vertex(t)) {
        left.insert(t);
      }
    }
    for (const Triangle& t : left) {
      const Corners corners{points_[t[0]].end, points_[t[1]].end, points_[t[2]].end};
      const Flank_set on = flanks_under(t);
      if (!on.empty()) {
        add_triangle(corners, on[0], growth_);
        continue;
      }
      // It would be what is left of the blend.
      if (area(corners) > square(size_) || longest_side(corners) > farthest_move * size_ ||
          points_[t[0]].on.empty())
        return false;
      add_triangle(corners, points_[t[0]].on[0], walls_);
    }
    return true;
  }

  /// For each flank of a known kind, the edges around its growth.
  std::optional<std::vector<std::vector<Patch_edge>>> outlines() const {
    std::multiset<std::pair<Patch_edge, Index>> edges;
    for (const auto& [flank, triangles] : growth_) {
      for (std::size_t i = 0; i < 3 * triangles.size() && flanks_[flank].is_known(); ++i) {
        const Patch_edge edge{triangles[i / 3][i % 3], triangles[i / 3][next_corner(i % 3)]};
        if (const auto against = edges.find({{edge[1], edge[0]}, flank}); against != edges.end()) {
          edges.erase(against);
        } else {
          edges.emplace(edge, flank);
        }
      }
    }
    std::vector<std::vector<Patch_edge>> found(flanks_.size());
    for (const auto& [edge, flank] : edges) {
      const Patch_edge back{edge[1], edge[0]};
      const auto other = edges.lower_bound({back, 0});
      if (other == edges.end() || other->first != back) {
        found[flank].push_back(edge);
      } else if (edge < back && !trace({edge[0], edge[1], flank, other->second}, 0, found)) {
        return std::nullopt;
      }
    }
    return found;
  }

  void note_if_narrow(Index flank) {
    std::vector<Index> faces;
    double perimeter = 0;
    double total = 0;
    for (Index f = 0; f < surface_.faces(); ++f) {
      if (flank_at(f) != flank || opening_.has(f)) continue;
      faces.push_back(f);
      total += area(surface_.corners(f));
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        if (surface_.across(h) == no_index || flank_at(surface_.across(h) / 3) != flank)
          perimeter += length(surface_.position(h) - surface_.position(Adjacency::next(h)));
      }
    }
    if (2 * total < size_ * perimeter && total < square(2 * size_)) overrun = std::move(faces);
  }

  std::optional<Excision> fill_flanks() {
    const std::optional<std::vector<std::vector<Patch_edge>>> edges = outlines();
    if (!edges) return std::nullopt;
    Excision excision;
    for (const auto& entry : growth_) {
      const Index flank = entry.first;
      const auto goes_on = [&](const Corners& t) {
        return dot(area_normal(t), tangent_plane(flank, centroid(t)).primitive.axis) > 0;
      };
      if (flanks_[flank].is_known()
              ? !fill(flank, (*edges)[flank], excision)
              : !std::all_of(entry.second.begin(), entry.second.end(), goes_on)) {
        note_if_narrow(flank);
        return std::nullopt;
      }
      if (!flanks_[flank].is_known()) excision.caps.push_back(cap_of(entry.second, flank, {}));
    }
    for (const auto& [flank, triangles] : walls_)
      excision.caps.emplace_back(cap_of(triangles, flank, {})).surface = no_index;
    return excision;
  }

  const Supports& supports_;
  double size_;
  /// For each surface in the opening, those beside it.
  std::map<Index, std::set<Index>> neighbours_;
  /// The flanks that go on smoothly from the end of a blend.
  std::set<Index> continuations_;
  std::map<Index, Index> numbers_;
  std::vector<Point> points_;
  std::vector<Index> leaders_;
  /// The faces of the opening, on the points.
  std::vector<Triangle> triangles_;
  /// By flank: what lies on it, and what only lies beside it.
  std::map<Index, std::vector<Corners>> growth_;
  std::map<Index, std::vector<Corners>> walls_;
};

}  // namespace

std::optional<Excision> heal_by_sharpening(const Workpiece& piece, std::vector<Index> faces,
                                           const Supports& supports, double size) {
  for (int overrun = 0; overrun <= most_overrun_flanks; ++overrun) {
    const Opening opening(piece.surface(), faces);
    if (!opening.is_bounded() || opening.loops().empty()) break;
    Sharpener sharpener(piece, opening, supports, size);
    std::optional<Excision> excision = sharpener.run();
    if (excision) {
      excision->faces.insert(excision->faces.end(), faces.begin(), faces.end());
      return unsafe_excisions(piece.current(), {*excision}).empty() ? excision : std::nullopt;
    }
    if (sharpener.overrun.empty()) break;
    faces.insert(faces.end(), sharpener.overrun.begin(), sharpener.overrun.end());
  }
  return std::nullopt;
}

}  // namespace whittle::internal
