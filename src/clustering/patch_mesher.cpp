// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_mesher.h"

#include <tuple>

#include "geometry/predicates.h"
#include "mesh/adjacency.h"
#include "support/parallel.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// An outline that is still no simple polygon after this many refinements is seen too obliquely.
constexpr int attempts_before_split = 4;

class Patch_mesher {
 public:
  Patch_mesher(Patch_layout& layout, double tolerance, const Patch_filler& fill,
               Refinement refinement)
      : layout_(layout),
        surface_(layout.surface()),
        tolerance_(tolerance),
        fill_(fill),
        refinement_(refinement),
        states_(layout.size()) {}

  void keep_faces(Index patch) {
    State& state = states_[patch];
    state.original = true;
    state.triangles.emplace();
    for (const Index f : layout_.faces(patch))
      state.triangles->push_back({3 * f, 3 * f + 1, 3 * f + 2});
    state.diagonals.clear();
    for (const Triangle& t : *state.triangles) {
      for (const Halfedge h : t) {
        if (!layout_.on_outline(h) && h < surface_.across(h))
          state.diagonals.push_back({key(h, Adjacency::next(h)), -infinity, patch});
      }
    }
  }

  std::vector<Triangle> run() {
    for (;;) {
      checkpoint_closer(0.01);
      collect_outlines();
      if (separate_segments()) continue;
      parallel_for(states_.size(), 8, [&](std::size_t p) { fill(static_cast<Index>(p)); });
      if (!refine_failures() && !settle_conflicts()) break;
    }
    std::vector<Triangle> all;
    for (const State& state : states_)
      all.insert(all.end(), state.triangles->begin(), state.triangles->end());
    return all;
  }

 private:
  /// A stretch of an outline between two kept vertices.
  struct Segment {
    std::uint64_t key;
    /// The same from both sides.
    Halfedge identity;
    Halfedge first;
    Index steps;

    bool operator<(const Segment& other) const {
      return std::tie(key, steps, identity) < std::tie(other.key, other.steps, other.identity);
    }
  };
  struct Diagonal {
    std::uint64_t key;
    /// Low if the triangle that made it follows the patch's normal.
    double tilt;
    Index patch;

    bool operator<(const Diagonal& other) const {
      return std::tie(key, tilt, patch) < std::tie(other.key, other.tilt, other.patch);
    }
  };
  struct State {
    std::vector<Loop> loops;
    std::vector<Segment> segments;
    std::optional<std::vector<Triangle>> triangles;
    std::vector<Diagonal> diagonals;
    std::vector<std::uint64_t> forbidden;
    int failures = 0;
    bool outdated = true;
    bool original = false;
  };

  std::uint64_t key(Halfedge a, Halfedge b) const {
    return edge_key(surface_.vertex(a), surface_.vertex(b));
  }
  bool kept(Halfedge h) const { return layout_.importance(surface_.vertex(h)) > tolerance_; }

  void outdate_across(Halfedge h) {
    states_[layout_.patch_of(h / 3)].outdated = true;
    if (const Halfedge other = surface_.adjacency().opposite(h); other != no_index)
      states_[layout_.patch_of(other / 3)].outdated = true;
  }

  void restore(Halfedge h) {
    layout_.keep(surface_.vertex(h));
    outdate_across(h);
  }

  /// Puts back the most important vertex that the segment leaves out.
  void restore_one(const Segment& segment) {
    Halfedge best = layout_.following(segment.first);
    Halfedge h = best;
    for (Index i = 2; i < segment.steps; ++i) {
      h = layout_.following(h);
      if (layout_.importance(surface_.vertex(h)) > layout_.importance(surface_.vertex(best)))
        best = h;
    }
    restore(best);
  }

  void collect_outline(Index patch) {
    State& state = states_[patch];
    std::vector<Loop> loops;
    state.segments.clear();
    for (const Loop& loop : layout_.loops(patch)) {
      Loop& corners = loops.emplace_back();
      const auto start = static_cast<std::size_t>(
          std::find_if(loop.begin(), loop.end(), [&](Halfedge h) { return kept(h); }) -
          loop.begin());
      const auto at = [&](std::size_t i) { return loop[i < loop.size() ? i : i - loop.size()]; };
      for (std::size_t from = start, to = start + 1; to <= start + loop.size(); ++to) {
        if (!kept(at(to))) continue;
        corners.push_back(at(from));
        state.segments.push_back({key(at(from), at(to)),
                                  std::min(at(from), surface_.adjacency().opposite(at(to - 1))),
                                  at(from), static_cast<Index>(to - from)});
        from = to;
      }
    }
    if (loops != state.loops && !state.original) state.triangles.reset();
    state.loops = std::move(loops);
    state.outdated = false;
  }

  void collect_outlines() {
    for (Index p = 0; p < states_.size(); ++p) {
      if (!states_[p].original || !states_[p].outdated) continue;
      for (const Loop& loop : layout_.loops(p)) {
        for (const Halfedge h : loop) {
          if (!kept(h)) restore(h);
        }
      }
    }
    parallel_for(states_.size(), 64, [&](std::size_t p) {
      if (states_[p].outdated) collect_outline(static_cast<Index>(p));
    });
    segments_.clear();
    for (const State& state : states_)
      std::copy_if(state.segments.begin(), state.segments.end(), std::back_inserter(segments_),
                   [](const Segment& h) { return h.identity == h.first; });
    std::sort(segments_.begin(), segments_.end());
  }

  /// Two chains must not become one edge, nor one chain a point. Returns whether any did.
  bool separate_segments() {
    bool any = false;
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      const Segment& segment = segments_[i];
      if (segment.steps == 1 || (segment.key >> 32U != static_cast<Index>(segment.key) &&
                                 (i == 0 || segments_[i - 1].key != segment.key)))
        continue;
      restore_one(segment);
      any = true;
    }
    return any;
  }

  const Segment* find_segment(std::uint64_t edge) const {
    const auto found = std::partition_point(segments_.begin(), segments_.end(),
                                            [edge](const Segment& h) { return h.key < edge; });
    return found != segments_.end() && found->key == edge ? &*found : nullptr;
  }

  void fill(Index patch) {
    State& state = states_[patch];
    if (state.triangles) return;
    state.diagonals.clear();
    const auto may_join = [&](Index a, Index b) {
      return find_segment(edge_key(a, b)) == nullptr &&
             std::count(state.forbidden.begin(), state.forbidden.end(), edge_key(a, b)) == 0;
    };
    state.triangles = state.loops.empty() ? std::vector<Triangle>()
                                          : fill_(layout_, {patch, state.loops, may_join});
    if (!state.triangles || state.triangles->size() < 2) return;
    // A diagonal is named by its corners, since one pair of vertices can be joined twice.
    std::vector<std::pair<std::uint64_t, double>> halfedges;
    for (const Triangle& t : *state.triangles) {
      const double tilt =
          -dot(normalized(area_normal(surface_.between(t))), normalized(layout_.normal(patch)));
      for (std::size_t k = 0; k < 3; ++k)
        halfedges.emplace_back(edge_key(t[k], t[next_corner(k)]), tilt);
    }
    std::sort(halfedges.begin(), halfedges.end());
    for (std::size_t i = 1; i < halfedges.size(); ++i) {
      if (halfedges[i].first == halfedges[i - 1].first)
        state.diagonals.push_back({key(static_cast<Halfedge>(halfedges[i].first >> 32U),
                                       static_cast<Halfedge>(halfedges[i].first)),
                                   halfedges[i].second, patch});
    }
  }

  void refine(Index patch) {
    State& state = states_[patch];
    state.triangles.reset();
    state.outdated = true;
    state.forbidden.clear();
    std::vector<std::pair<float, Halfedge>> dropped;
    for (const Loop& loop : layout_.loops(patch)) {
      for (const Halfedge h : loop) {
        if (!kept(h)) dropped.emplace_back(-layout_.importance(surface_.vertex(h)), h);
      }
    }
    const bool one_face = layout_.loops(patch)[0].size() == 3 && layout_.faces(patch).size() == 1;
    if (refinement_ == Refinement::original_faces || one_face) {
      keep_faces(patch);
    } else if (!dropped.empty() && state.failures < attempts_before_split) {
      const std::size_t count =
          std::min(dropped.size(), std::size_t{1} << static_cast<unsigned>(state.failures++ / 2));
      std::partial_sort(dropped.begin(), dropped.begin() + static_cast<std::ptrdiff_t>(count),
                        dropped.end());
      for (std::size_t i = 0; i < count; ++i) restore(dropped[i].second);
    } else {
      for (const Loop& loop : layout_.loops(patch))
        std::for_each(loop.begin(), loop.end(), [&](Halfedge h) { outdate_across(h); });
      state.failures = 0;
      layout_.split(patch);
      states_.resize(layout_.size());
    }
  }

  bool refine_failures() {
    std::vector<Index> failed;
    for (Index p = 0; p < states_.size(); ++p) {
      if (!states_[p].triangles) failed.push_back(p);
    }
    for (const Index p : failed) refine(p);
    return !failed.empty();
  }

  /// Where two patches made the same edge, as with a double ear, the better triangle keeps it.
  bool settle_conflicts() {
    std::vector<Diagonal> diagonals;
    for (const State& state : states_)
      diagonals.insert(diagonals.end(), state.diagonals.begin(), state.diagonals.end());
    std::sort(diagonals.begin(), diagonals.end());
    bool any = false;
    for (std::size_t i = 0; i < diagonals.size(); ++i) {
      const Diagonal& diagonal = diagonals[i];
      const Segment* segment = find_segment(diagonal.key);
      if (segment == nullptr && (i == 0 || diagonals[i - 1].key != diagonal.key)) continue;
      State& state = states_[diagonal.patch];
      if (!state.original) {
        state.forbidden.push_back(diagonal.key);
        state.triangles.reset();
        any = true;
      } else if (segment != nullptr && segment->steps > 1) {
        restore_one(*segment);
        any = true;
      }
    }
    return any || open_pillows();
  }

  /// Two triangles on the same three vertices enclose nothing.
  bool open_pillows() {
    for (Index p = 0; p < states_.size(); ++p) {
      const State& state = states_[p];
      if (state.original || state.triangles->size() != 1) continue;
      const auto neighbour = [&](std::size_t k) {
        const Halfedge other = surface_.adjacency().opposite(state.loops[0][k]);
        return other == no_index ? no_index : layout_.patch_of(other / 3);
      };
      if (neighbour(0) == no_index || neighbour(0) != neighbour(1) ||
          neighbour(0) != neighbour(2) || states_[neighbour(0)].triangles->size() != 1)
        continue;
      refine(p);
      return true;
    }
    return false;
  }

  Patch_layout& layout_;
  const Patch_surface& surface_;
  double tolerance_;
  const Patch_filler& fill_;
  Refinement refinement_;
  std::vector<State> states_;
  std::vector<Segment> segments_;
};

}  // namespace

std::vector<Triangle> mesh_patches(Patch_layout& layout, double tolerance, const Patch_filler& fill,
                                   Refinement refinement, const std::vector<Index>& untouched) {
  Patch_mesher mesher(layout, std::min<double>(tolerance, std::numeric_limits<float>::max()), fill,
                      refinement);
  for (const Index patch : untouched) mesher.keep_faces(patch);
  return mesher.run();
}

}  // namespace whittle::internal
