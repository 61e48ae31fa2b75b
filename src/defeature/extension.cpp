// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/extension.h"

#include <cassert>
#include <functional>

#include "defeature/flanked_opening.h"

namespace whittle::internal {
namespace {

/// A blend is cut again where its direction differs by over 50 degrees from all cuts before, so
/// that no new edge turns by half a circle.
constexpr double next_cut_cosine = 0.64;
constexpr std::size_t most_tries = 3;

class Extension : Flanked_opening {
 public:
  using Flanked_opening::Flanked_opening;

  std::optional<Excision> run(const Supports& supports) {
    if (!find_flanks() ||
        !std::all_of(flanks_.begin(), flanks_.end(), std::mem_fn(&Flank::is_known)))
      return std::nullopt;
    cuts_.resize(steps_.size());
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
      std::optional<Excision> excision =
          filled(without_cuts(with_corners_merged(std::move(edges))));
      if (excision &&
          (!has_ends || !piece_.is_crossed_by(*excision, [&](Index f) { return opening_.has(f); })))
        return excision;
    }
    return std::nullopt;
  }

 private:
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
      const Step& step = steps_[i];
      if (std::any_of(directions.begin(), directions.end(),
                      [&](const Vec3& d) { return dot(d, direction(step)) > next_cut_cosine; }))
        continue;
      const Vec3 middle = 0.5 * (from(step) + to(step));
      const Index j = *std::min_element(
          other_side.begin(), other_side.end(),
          [&](Index a, Index b) { return distance(middle, a) < distance(middle, b); });
      const std::optional<Vec3> cut =
          meeting_point({&flanks_[step.flank], &flanks_[steps_[j].flank]}, middle, tolerance_);
      if (!cut || cuts_[j].across != no_index || step.flank == steps_[j].flank ||
          dot(direction(step), direction(steps_[j])) > -0.5)
        continue;
      directions.push_back(direction(step));
      cuts_[i] = {j, *cut};
      cuts_[j] = {i, *cut};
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
        if (const Cut& cut = cuts_[k]; cut.across != no_index) {
          gap.flanks.push_back(step->flank);
          gap.ends.push_back({cut.point, -direction(*step)});
          gap.box.add(cut.point);
          step = &steps_[cut.across];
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
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (cuts_[i].across == no_index || !flanks_[steps_[i].flank].is_plane() ||
          !flanks_[steps_[cuts_[i].across].flank].is_plane())
        continue;
      const Vec3 cut = representable(cuts_[i].point);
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

  std::optional<Excision> filled(const std::vector<New_edge>& edges) const {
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

  /// Where a blend is cut across, from one step to another on its far side.
  struct Cut {
    Index across = no_index;
    Vec3 point{};
  };
  /// For each step.
  std::vector<Cut> cuts_;
};

}  // namespace

std::optional<Excision> heal_by_extension(const Workpiece& piece, const Opening& opening,
                                          const std::vector<Loop>& loops,
                                          const Supports& supports) {
  assert(opening.is_bounded());
  return Extension(piece, opening, loops).run(supports);
}

}  // namespace whittle::internal
