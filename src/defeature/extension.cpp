// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/extension.h"

#include <cassert>
#include <set>

#include "defeature/flank_patch.h"

namespace whittle::internal {
namespace {

/// A blend is cut again where its direction differs by over 50 degrees from all cuts before, so
/// that no new edge turns by half a circle.
constexpr double next_cut_cosine = 0.64;
constexpr int deepest_halving = 10;
constexpr std::size_t most_tries = 3;

/// How much of a flank is triangulated anew. Where it shrinks, or only just grows, adding faces is
/// not enough.
enum class Reach { none, beside, whole };

class Extension {
 public:
  Extension(const Workpiece& piece, const Opening& opening, const std::vector<Loop>& loops)
      : piece_(piece),
        surface_(piece.surface()),
        opening_(opening),
        loops_(loops),
        tolerance_(piece.surface_tolerance()) {}

  std::optional<Excision> run(const Supports& supports) {
    if (!find_flanks()) return std::nullopt;
    cut_blends(supports);
    std::vector<std::vector<std::vector<New_edge>>> ways;
    std::size_t tries = 1;
    bool has_ends = false;
    for (const Gap& gap : gaps()) {
      has_ends = has_ends || !gap.ends.empty();
      if (ways.emplace_back(ways_to_close(gap, flanks_, tolerance_)).empty()) return std::nullopt;
      tries = std::max(tries, std::min(ways.back().size(), most_tries));
    }
    for (std::size_t rank = 0; rank < tries; ++rank) {
      std::vector<New_edge> edges;
      for (const auto& own : ways) {
        const std::vector<New_edge>& way = own[std::min(rank, own.size() - 1)];
        edges.insert(edges.end(), way.begin(), way.end());
      }
      std::optional<Excision> excision = fill(without_cuts(with_corners_merged(std::move(edges))));
      if (excision &&
          (!has_ends || !piece_.is_crossed_by(*excision, [&](Index f) { return opening_.has(f); })))
        return excision;
    }
    return std::nullopt;
  }

 private:
  /// A halfedge of the outline.
  struct Step {
    Halfedge halfedge;
    Index flank;
    Index next;
    /// The halfedges of the outer faces that leave its target, from its own flank's on, but for the
    /// last.
    std::vector<Halfedge> spokes = {};
    /// The step on the other side of a cut that starts at this one.
    Index across_cut = no_index;
    Vec3 cut{};
  };

  const Vec3& from(const Step& step) const { return surface_.position(step.halfedge); }
  const Vec3& to(const Step& step) const {
    return surface_.position(Adjacency::next(step.halfedge));
  }
  Vec3 direction(const Step& step) const { return normalized(to(step) - from(step)); }
  Index flank_at(Index face) const {
    const auto found = flank_of_surface_.find(piece_.surface_at(face));
    return found == flank_of_surface_.end() ? no_index : found->second;
  }

  bool lies_on(const Flank& flank, Index number, const Corners& t) const {
    const Recognition::Surface& own = piece_.recognised(number);
    const Primitive& primitive = flank.surface->primitive;
    return primitive.kind == own.primitive.kind &&
           dot(flank.surface->normal(centroid(t)), own.normal(centroid(t))) > 0.9999 &&
           std::abs(primitive.minor_radius - own.primitive.minor_radius) <=
               corner_slack * tolerance_ &&
           std::all_of(t.begin(), t.end(), [&](const Vec3& p) {
             return std::abs(primitive.offset(p).distance - own.primitive.offset(p).distance) <=
                    0.5 * flank.sag;
           });
  }

  /// Surfaces that a feature has parted are one flank again.
  bool add_flank(Index face) {
    const Index number = piece_.surface_at(face);
    if (number == no_index || !piece_.recognised(number).is_known()) return false;
    const Corners t = surface_.corners(face);
    const auto [entry, is_new] = flank_of_surface_.try_emplace(number);
    if (is_new) {
      entry->second = static_cast<Index>(
          std::find_if(flanks_.begin(), flanks_.end(),
                       [&](const Flank& flank) { return lies_on(flank, number, t); }) -
          flanks_.begin());
      if (entry->second == flanks_.size())
        flanks_.push_back({&piece_.recognised(number), number, corner_slack * tolerance_});
      Flank& flank = flanks_[entry->second];
      flank.sag = std::max(flank.sag, piece_.sag_of(number));
      if (piece_.recognised(number).faces.size() > flank.surface->faces.size())
        flank = {&piece_.recognised(number), number, flank.sag};
    }
    beside_.resize(flanks_.size());
    beside_[entry->second].insert(face);
    return true;
  }

  bool find_flanks() {
    for (const Loop& loop : loops_) {
      const auto first = static_cast<Index>(steps_.size());
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const std::size_t next = (i + 1) % loop.size();
        Step step{loop[i], 0, static_cast<Index>(first + next)};
        for (Halfedge h = surface_.across(loop[i]);; h = surface_.across(Adjacency::previous(h))) {
          if (h == no_index || opening_.has(h / 3) || !add_flank(h / 3)) return false;
          if (Adjacency::previous(h) == surface_.across(loop[next])) break;
          step.spokes.push_back(h);
        }
        step.flank = flank_at(surface_.across(loop[i]) / 3);
        vertices_[from(step)] = surface_.across(loop[(i + loop.size() - 1) % loop.size()]);
        steps_.push_back(std::move(step));
      }
    }
    return true;
  }

  void cut_blends(const Supports& supports) {
    std::map<Index, std::array<std::vector<Index>, 2>> sides;
    for (Index i = 0; i < steps_.size() && !supports.empty(); ++i) {
      const auto blend = supports.find(piece_.surface_at(steps_[i].halfedge / 3));
      for (std::size_t side = 0; blend != supports.end() && side < 2; ++side) {
        const auto flank = flank_of_surface_.find(blend->second[side]);
        if (flank != flank_of_surface_.end() && flank->second == steps_[i].flank)
          sides[blend->first][side].push_back(i);
      }
    }
    const auto length_of = [&](const std::vector<Index>& side) {
      double sum = 0;
      for (const Index i : side) sum += length(to(steps_[i]) - from(steps_[i]));
      return sum;
    };
    for (auto& entry : sides) {
      auto& [shorter, longer] = entry.second;
      if (length_of(shorter) > length_of(longer)) std::swap(shorter, longer);
      if (!shorter.empty()) cut_across(shorter, longer);
    }
  }

  /// The first cut is in the middle of the side, which is surely between the corners that the new
  /// edge will have.
  void cut_across(std::vector<Index> side, const std::vector<Index>& other_side) {
    const auto distance = [&](const Vec3& p, Index i) {
      return squared_distance_to_segment(p, from(steps_[i]), to(steps_[i]));
    };
    Box box;
    for (const Index i : side) {
      box.add(from(steps_[i]));
      box.add(to(steps_[i]));
    }
    std::stable_sort(side.begin(), side.end(), [&](Index a, Index b) {
      return distance(box.center(), a) < distance(box.center(), b);
    });
    std::vector<Vec3> directions;
    for (const Index i : side) {
      Step& step = steps_[i];
      if (std::any_of(directions.begin(), directions.end(),
                      [&](const Vec3& d) { return dot(d, direction(step)) > next_cut_cosine; }))
        continue;
      const Vec3 middle = 0.5 * (from(step) + to(step));
      const Index j = *std::min_element(
          other_side.begin(), other_side.end(),
          [&](Index a, Index b) { return distance(middle, a) < distance(middle, b); });
      const std::optional<Vec3> cut =
          meeting_point({&flanks_[step.flank], &flanks_[steps_[j].flank]}, middle, tolerance_);
      if (!cut || steps_[j].across_cut != no_index || step.flank == steps_[j].flank ||
          dot(direction(step), direction(steps_[j])) > -0.5)
        continue;
      directions.push_back(direction(step));
      step.across_cut = j;
      steps_[j].across_cut = i;
      step.cut = steps_[j].cut = *cut;
    }
  }

  std::vector<Gap> gaps() const {
    std::vector<Gap> found;
    std::vector<bool> seen(steps_.size());
    for (Index i = 0; i < steps_.size(); ++i) {
      if (seen[i]) continue;
      Gap& gap = found.emplace_back();
      for (Index k = i; !seen[k];) {
        seen[k] = true;
        const Step* step = &steps_[k];
        gap.box.add(from(*step));
        if (step->across_cut != no_index) {
          gap.flanks.push_back(step->flank);
          gap.ends.push_back({step->cut, -direction(*step)});
          gap.box.add(step->cut);
          step = &steps_[step->across_cut];
        }
        for (const Halfedge h : step->spokes) {
          const Halfedge inward = Adjacency::previous(h);
          if (flank_at(h / 3) == flank_at(surface_.across(inward) / 3)) continue;
          gap.flanks.push_back(flank_at(h / 3));
          gap.ends.push_back({to(*step), normalized(to(*step) - surface_.position(inward))});
        }
        k = step->next;
      }
    }
    return found;
  }

  Vec3 representable(const Vec3& p) const {
    return representable_in(surface_.mesh().position_type, p);
  }

  /// Four flanks that meet in one point were found as two corners of three.
  std::vector<New_edge> with_corners_merged(std::vector<New_edge> edges) const {
    std::vector<Vec3> corners;
    for (const New_edge& edge : edges) {
      for (const Vec3& p : {edge.from, edge.to}) {
        if (vertices_.count(p) > 0) corners.push_back(p);
      }
    }
    const auto merged = [&](const Vec3& p) {
      if (vertices_.count(p) > 0) return p;
      const auto near = std::find_if(corners.begin(), corners.end(), [&](const Vec3& q) {
        return length(p - q) <= corner_slack * tolerance_;
      });
      return near == corners.end() ? corners.emplace_back(representable(p)) : *near;
    };
    for (New_edge& edge : edges) edge = {merged(edge.from), merged(edge.to), edge.left, edge.right};
    edges.erase(std::remove_if(edges.begin(), edges.end(),
                               [](const New_edge& edge) { return edge.from == edge.to; }),
                edges.end());
    return edges;
  }

  /// A straight edge needs no vertex where it was cut.
  std::vector<New_edge> without_cuts(std::vector<New_edge> edges) const {
    for (const Step& step : steps_) {
      if (step.across_cut == no_index || !flanks_[step.flank].is_plane() ||
          !flanks_[steps_[step.across_cut].flank].is_plane())
        continue;
      const Vec3 cut = representable(step.cut);
      const auto first = std::stable_partition(edges.begin(), edges.end(), [&](const New_edge& e) {
        return e.from != cut && e.to != cut;
      });
      if (edges.end() - first != 2 || vertices_.count(cut) > 0) continue;
      (first->from == cut ? first->from : first->to) =
          edges.back().from == cut ? edges.back().to : edges.back().from;
      edges.pop_back();
    }
    return edges;
  }

  /// Halves the edge until it follows its curve, and gives the pieces to both flanks.
  bool trace(const New_edge& edge, int depth,
             std::vector<std::vector<Patch_edge>>& outlines) const {
    const Flank& left = flanks_[edge.left];
    const Flank& right = flanks_[edge.right];
    if (!left.is_plane() || !right.is_plane()) {
      const Vec3 middle = 0.5 * (edge.from + edge.to);
      const std::optional<Vec3> on_curve = meeting_point({&left, &right}, middle, tolerance_);
      if (!on_curve || depth == deepest_halving) return false;
      const double sag =
          std::min(left.is_plane() ? right.sag : left.sag, right.is_plane() ? left.sag : right.sag);
      if (length(*on_curve - middle) > 1.05 * sag)
        return trace({edge.from, representable(*on_curve), edge.left, edge.right}, depth + 1,
                     outlines) &&
               trace({representable(*on_curve), edge.to, edge.left, edge.right}, depth + 1,
                     outlines);
    }
    outlines[edge.left].push_back({edge.from, edge.to});
    outlines[edge.right].push_back({edge.to, edge.from});
    return true;
  }

  std::vector<Index> faces_within(Reach reach, Index flank) const {
    if (reach == Reach::none) return {};
    std::set<Index> seen = beside_[flank];
    std::vector<Index> faces(seen.begin(), seen.end());
    for (std::size_t i = 0; reach == Reach::whole && i < faces.size(); ++i) {
      for (Halfedge h = 3 * faces[i]; h < 3 * faces[i] + 3; ++h) {
        const Halfedge other = surface_.across(h);
        if (other != no_index && !opening_.has(other / 3) && flank_at(other / 3) == flank &&
            piece_.looks_alike_across(h) && seen.insert(other / 3).second)
          faces.push_back(other / 3);
      }
    }
    return faces;
  }

  Cap cap_of(const std::vector<Corners>& triangles, Index flank,
             const std::vector<Index>& replaced) const {
    std::map<Vec3, Halfedge> own;
    const auto add_corners = [&](Index f) {
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) own.emplace(surface_.position(h), h);
    };
    std::for_each(beside_[flank].begin(), beside_[flank].end(), add_corners);
    std::for_each(replaced.begin(), replaced.end(), add_corners);
    Cap cap{{3 * *beside_[flank].begin()}, {}, {}, flanks_[flank].number};
    std::map<Vec3, Index> numbers;
    for (const bool old : {true, false}) {
      for (const Corners& t : triangles) {
        for (const Vec3& p : t) {
          const Halfedge h = own.count(p) > 0         ? own[p]
                             : vertices_.count(p) > 0 ? vertices_.at(p)
                                                      : no_index;
          if ((h != no_index) != old ||
              !numbers.emplace(p, cap.halfedges.size() + cap.inner.size()).second)
            continue;
          if (old) cap.halfedges.push_back(h);
          if (!old) cap.inner.push_back(representable(p));
        }
      }
    }
    for (const Corners& t : triangles)
      cap.triangles.push_back({numbers[t[0]], numbers[t[1]], numbers[t[2]]});
    return cap;
  }

  bool fill(Index flank, const std::vector<Patch_edge>& outline, Excision& excision) const {
    for (const Reach reach : {Reach::none, Reach::beside, Reach::whole}) {
      const std::vector<Index> faces = faces_within(reach, flank);
      std::vector<Patch_edge> edges = outline;
      for (const Index f : faces) {
        const Corners t = surface_.corners(f);
        edges.insert(edges.end(), {{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}});
      }
      const std::optional<std::vector<Corners>> triangles =
          fill_flank(flanks_[flank], std::move(edges), tolerance_);
      if (!triangles) continue;
      excision.faces.insert(excision.faces.end(), faces.begin(), faces.end());
      if (!triangles->empty()) excision.caps.push_back(cap_of(*triangles, flank, faces));
      return true;
    }
    return false;
  }

  std::optional<Excision> fill(const std::vector<New_edge>& edges) const {
    std::vector<std::vector<Patch_edge>> outlines(flanks_.size());
    for (const Step& step : steps_) outlines[step.flank].push_back({from(step), to(step)});
    if (!std::all_of(edges.begin(), edges.end(),
                     [&](const New_edge& edge) { return trace(edge, 0, outlines); }))
      return std::nullopt;
    Excision excision;
    for (Index flank = 0; flank < flanks_.size(); ++flank) {
      if (!fill(flank, outlines[flank], excision)) return std::nullopt;
    }
    return excision;
  }

  const Workpiece& piece_;
  const Patch_surface& surface_;
  const Opening& opening_;
  const std::vector<Loop>& loops_;
  double tolerance_;
  std::vector<Flank> flanks_;
  std::map<Index, Index> flank_of_surface_;
  /// For each flank, its faces that touch the outline.
  std::vector<std::set<Index>> beside_;
  std::vector<Step> steps_;
  /// The outline's vertices, each with a corner of an outer face.
  std::map<Vec3, Halfedge> vertices_;
};

}  // namespace

std::optional<Excision> heal_by_extension(const Workpiece& piece, const Opening& opening,
                                          const std::vector<Loop>& loops,
                                          const Supports& supports) {
  assert(opening.is_bounded());
  return Extension(piece, opening, loops).run(supports);
}

}  // namespace whittle::internal
