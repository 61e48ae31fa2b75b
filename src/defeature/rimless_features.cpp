// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/rimless_features.h"

#include <set>

#include "defeature/bores.h"
#include "defeature/gap.h"
#include "defeature/lettering.h"
#include "support/disjoint_sets.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// A set of surfaces is tried if the next to join it is this many times as large. Trying all
/// finds a few more features, in twice the time.
constexpr double least_size_jump = 1.5;
/// A candidate that cannot be healed takes in a neighbour this many times. That has at most this
/// multiple of its area, or the second if it is hollow, as a hole in a counterbore is. Without
/// either, some printed parts keep a few percent more of their features.
constexpr int most_absorptions = 14;
constexpr double largest_neighbour = 0.7;
constexpr double largest_hollow_neighbour = 12;
/// No feature has more of the part's area. Otherwise a part's own body can be listed.
constexpr double largest_area_share = 0.2;
/// A candidate within a feature that is less than this many times as large is a part of it, and so
/// is one with this share of its area. Without either, pieces of features are listed beside them.
constexpr double least_nesting_ratio = 2.5;
constexpr double least_part_share = 0.08;

/// A cavity with a bump of its own is at least this many times as large, and a letter the second.
/// Otherwise the corners of engraved letters count as bumps, up to a fifth of all that is listed.
constexpr double least_hollow_ratio = 1.5;
constexpr double least_letter_ratio = 5;

bool is_hollow(const Feature& feature) {
  return feature.kind == Feature_kind::hole || feature.kind == Feature_kind::cavity;
}

using Surface_set = std::vector<Index>;

struct Candidate {
  Surface_set surfaces;
  bool is_hollow;
  std::optional<Feature> feature = std::nullopt;
};

class Rimless_finder {
 public:
  Rimless_finder(Workpiece& piece, const Surface_graph& graph, const Blends& blends)
      : piece_(piece),
        surface_(piece.surface()),
        graph_(graph),
        blends_(blends),
        hollow_of_(graph.size(), no_index),
        feature_areas_(piece.features().size()),
        rimmed_(piece.features().size()) {
    for (Index s = 0; s < graph.size(); ++s) total_area_ += graph[s].area;
    for (Index f = 0; f < surface_.faces(); ++f) {
      if (piece.feature_at(f) != no_index)
        feature_areas_[piece.feature_at(f)] += area(surface_.corners(f));
    }
  }

  void run(std::vector<Found_feature>& found) {
    add_candidates(true);
    add_candidates(false);
    const std::vector<Candidate> seeds = candidates_;
    constexpr std::size_t between_checkpoints = 256;
    for (std::size_t first = 0; first < seeds.size(); first += between_checkpoints) {
      checkpoint();
      parallel_for(std::min(between_checkpoints, seeds.size() - first), 4,
                   [&](std::size_t i) { grow(candidates_[first + i], seeds); });
    }
    const auto diameter = [](const Candidate& c) { return c.feature ? c.feature->diameter : 0; };
    // Holes are the surest, and the room under a hook is no cavity.
    const auto rank = [&](const Candidate& c) {
      return std::tuple(c.feature && c.feature->kind == Feature_kind::hole, !c.is_hollow,
                        diameter(c), c.surfaces.size());
    };
    std::stable_sort(candidates_.begin(), candidates_.end(),
                     [&](const Candidate& a, const Candidate& b) { return rank(a) > rank(b); });
    for (const Candidate& candidate : candidates_) {
      if (!candidate.feature || is_part_of_another(candidate, diameter(candidate)) ||
          is_left_by_hollows(candidate, diameter(candidate)))
        continue;
      std::vector<Index> faces = graph_.faces_of(candidate.surfaces);
      if (const auto bore = bare_bore_of(candidate, found); bore != found.end()) {
        feature_areas_[bore->index] = area_of(candidate.surfaces);
        piece_.replace(bore->index, *candidate.feature, faces);
        bore->faces = select(piece_.current().source_face, faces);
        continue;
      }
      feature_areas_.push_back(area_of(candidate.surfaces));
      std::vector<Index> own;
      std::copy_if(faces.begin(), faces.end(), std::back_inserter(own),
                   [&](Index f) { return !(size_at(f) < diameter(candidate)); });
      found.push_back({piece_.add(*candidate.feature, own),
                       select(piece_.current().source_face, faces), false});
    }
  }

 private:
  /// The diameter of the feature that a face is listed with.
  double size_at(Index face) const {
    if (piece_.feature_at(face) == no_index) return infinity;
    return piece_.features()[piece_.feature_at(face)].diameter;
  }

  /// A hole that was found by its rims, and that is the candidate without its countersink. That has
  /// no rim where it cuts into a second face.
  std::vector<Found_feature>::iterator bare_bore_of(const Candidate& candidate,
                                                    std::vector<Found_feature>& found) const {
    const Feature& whole = candidate.feature.value();
    std::set<Index> inside;
    for (const Index s : candidate.surfaces) inside.insert(piece_.feature_at(graph_[s].faces[0]));
    inside.erase(no_index);
    if (whole.kind != Feature_kind::hole || !whole.bore || inside.size() != 1) return found.end();
    const Feature& other = piece_.features()[*inside.begin()];
    if (other.kind != Feature_kind::hole || !other.bore ||
        other.bore->center != whole.bore->center ||
        whole.diameter > least_nesting_ratio * other.diameter ||
        feature_areas_[*inside.begin()] > area_of(candidate.surfaces))
      return found.end();
    return std::find_if(found.begin(), found.end(),
                        [&](const Found_feature& own) { return own.index == *inside.begin(); });
  }

  bool is_part_of_another(const Candidate& candidate, double diameter) const {
    const double own = area_of(candidate.surfaces);
    double inside = 0;
    for (const Index s : candidate.surfaces) {
      const Index index = piece_.feature_at(graph_[s].faces[0]);
      if (index == no_index) continue;
      const Feature& other = piece_.features()[index];
      const bool is_comparable = other.diameter < least_nesting_ratio * diameter ||
                                 own > least_part_share * feature_areas_[index];
      if (is_hollow(other) == candidate.is_hollow && other.diameter > 0.99 * diameter &&
          is_comparable)
        inside += graph_[s].area;
      if (other.kind == Feature_kind::bump && candidate.is_hollow &&
          other.diameter < least_hollow_ratio * diameter &&
          diameter < least_hollow_ratio * other.diameter)
        return true;
    }
    return inside > 0.5 * own;
  }

  /// Whether a bump is only the material between the walls of small holes or cavities, such as a
  /// corner of a letter.
  bool is_left_by_hollows(const Candidate& candidate, double diameter) const {
    const auto is_in_small_hollow = [&](Index s) {
      const Index index = piece_.feature_at(graph_[s].faces[0]);
      if (index == no_index) return false;
      const Feature& other = piece_.features()[index];
      return is_hollow(other) &&
             other.diameter < (index < rimmed_ && other.depth < deepest_letter * other.diameter
                                   ? least_letter_ratio
                                   : least_hollow_ratio) *
                                  diameter;
    };
    return !candidate.is_hollow &&
           std::any_of(candidate.surfaces.begin(), candidate.surfaces.end(), [&](Index s) {
             return std::any_of(
                 graph_[s].links.begin(), graph_[s].links.end(),
                 [&](const Surface_graph::Link& link) { return is_in_small_hollow(link.other); });
           });
  }

  double area_of(const Surface_set& surfaces) const {
    double sum = 0;
    for (const Index s : surfaces) sum += graph_[s].area;
    return sum;
  }

  bool is_curved(Index s, bool hollow) const {
    return piece_.recognised(s).primitive.is_curved() && (piece_.recognised(s).side < 0) == hollow;
  }

  /// A blend counts as the edge that it rounds.
  bool joins(Index s, const Surface_graph::Link& link, bool hollow) const {
    if (link.tangent < 0.5 * link.length()) return (link.concave > link.convex) == hollow;
    const auto bends_back = [&](Index own) {
      return blends_[own] && blends_[own]->is_convex == hollow;
    };
    return !bends_back(s) && !bends_back(link.other);
  }

  void offer(const Surface_set& surfaces, bool hollow) {
    const auto is_body = [&](Index s) { return !blends_[s]; };
    const auto bodies = std::count_if(surfaces.begin(), surfaces.end(), is_body);
    const Index first = bodies > 0 ? *std::find_if(surfaces.begin(), surfaces.end(), is_body) : 0;
    if (bodies == 0 ||
        (surfaces.size() == 1 && !is_curved(first, hollow) &&
         piece_.recognised(first).is_known()) ||
        area_of(surfaces) > largest_area_share * total_area_)
      return;
    for (const Index s : surfaces)
      hollow_of_[s] = hollow ? static_cast<Index>(candidates_.size()) : hollow_of_[s];
    candidates_.push_back({surfaces, hollow});
  }

  void add_candidates(bool hollow) {
    std::vector<Index> order = all_indices(graph_.size());
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return graph_[a].diameter < graph_[b].diameter; });
    Disjoint_sets sets(graph_.size());
    std::vector<Surface_set> members(graph_.size());
    std::vector<double> largest(graph_.size());
    for (const Index s : order) {
      members[s] = {s};
      for (const Surface_graph::Link& link : graph_[s].links) {
        const Index other = sets.find(link.other);
        const Index own = sets.find(s);
        if (members[other].empty() || other == own || !joins(s, link, hollow)) continue;
        if (graph_[s].diameter > least_size_jump * largest[other]) offer(members[other], hollow);
        sets.unite(own, other);
        Surface_set& kept = members[std::min(own, other)];
        Surface_set& joined = members[std::max(own, other)];
        if (kept.size() < joined.size()) kept.swap(joined);
        kept.insert(kept.end(), joined.begin(), joined.end());
        joined = {};
      }
      largest[sets.find(s)] = graph_[s].diameter;
    }
    for (const Surface_set& set : members) {
      if (!set.empty() && !graph_[set[0]].faces.empty()) offer(set, hollow);
    }
  }

  /// The blends that would lose a support go too.
  void add_blends(std::set<Index>& members) const {
    for (Surface_set pending(members.begin(), members.end()); !pending.empty();) {
      const Index s = pending.back();
      pending.pop_back();
      for (const Surface_graph::Link& link : graph_[s].links) {
        const std::optional<Blends::Blend>& blend = blends_[link.other];
        if (!blend) continue;
        const bool hangs = blend->supports
                               ? (*blend->supports)[0] == s || (*blend->supports)[1] == s
                               : blends_[s].has_value();
        if (hangs && members.insert(link.other).second) pending.push_back(link.other);
      }
    }
  }

  /// Adds the neighbour that is likeliest to be a part of the feature.
  bool absorb(std::set<Index>& members, const std::vector<Candidate>& seeds) const {
    const double own = area_of({members.begin(), members.end()});
    std::pair<double, Surface_set> best{infinity, {}};
    for (const Index s : members) {
      for (const Surface_graph::Link& link : graph_[s].links) {
        if (members.count(link.other) > 0) continue;
        const Index hollow = hollow_of_[link.other];
        if (hollow != no_index && area_of(seeds[hollow].surfaces) < largest_hollow_neighbour * own)
          best = std::min(best, {area_of(seeds[hollow].surfaces) / largest_hollow_neighbour,
                                 seeds[hollow].surfaces});
        if (graph_[link.other].area < largest_neighbour * own)
          best = std::min(best, {graph_[link.other].area / largest_neighbour, {link.other}});
      }
    }
    members.insert(best.second.begin(), best.second.end());
    return !best.second.empty();
  }

  void grow(Candidate& candidate, const std::vector<Candidate>& seeds) const {
    std::set<Index> members(candidate.surfaces.begin(), candidate.surfaces.end());
    const Index first = candidate.surfaces[0];
    for (int step = 0; step == 0 || (step <= most_absorptions && absorb(members, seeds)); ++step) {
      add_blends(members);
      candidate.surfaces = {first};
      std::copy_if(members.begin(), members.end(), std::back_inserter(candidate.surfaces),
                   [&](Index s) { return s != first; });
      if (area_of(candidate.surfaces) > largest_area_share * total_area_) return;
      const Opening opening(surface_, graph_.faces_of(candidate.surfaces));
      if (!opening.is_bounded() || opening.loops().empty()) return;
      double diameter = 0;
      for (const Loop& loop : opening.loops())
        diameter = std::max(diameter, opening.rim(loop).diameter);
      if (is_part_of_another(candidate, diameter)) return;
      if (const std::optional<Excision> excision =
              heal_by_extension(piece_, opening, opening.loops())) {
        candidate.feature = measured(opening, *excision, diameter, candidate.is_hollow);
        return;
      }
    }
  }

  /// Nothing if healing would not fill what is hollow, or take off what is not.
  std::optional<Feature> measured(const Opening& opening, const Excision& excision, double diameter,
                                  bool hollow) const {
    const Vec3 origin = surface_.position(3 * opening.faces()[0]);
    const auto volume_under = [&](const Corners& t) {
      return dot(t[0] - origin, area_normal(t)) / 6;
    };
    std::vector<Corners> added;
    double gain = 0;
    for (const Cap& cap : excision.caps) {
      for (const Triangle& t : cap.triangles)
        gain += volume_under(added.emplace_back(corners_of(surface_, cap, t)));
    }
    for (const Index f : excision.faces) gain -= volume_under(surface_.corners(f));
    Box box;
    double total = 0;
    for (const Index f : opening.faces()) {
      gain -= volume_under(surface_.corners(f));
      total += area(surface_.corners(f));
      box.add(box_of(surface_.corners(f)));
    }
    if (added.empty() ||
        !((hollow ? gain : -gain) > corner_slack * total * piece_.surface_tolerance()))
      return std::nullopt;
    const bool leads_through = opening.loops().size() > 1;
    Feature feature{0,
                    hollow ? (leads_through ? Feature_kind::hole : Feature_kind::cavity)
                           : (leads_through ? Feature_kind::strut : Feature_kind::bump),
                    box.center(), diameter};
    for (std::size_t i = 0; i < opening.faces().size() && !leads_through;
         i += 1 + opening.faces().size() / 64) {
      const Corners t = surface_.corners(opening.faces()[i]);
      for (const Vec3& p : {t[0], t[1], t[2], centroid(t)})
        feature.depth =
            std::max(feature.depth, std::sqrt(assign_to_nearest(p, added).squared_distance));
    }
    for (const Loop& loop : opening.loops())
      feature.depth = std::max(
          feature.depth, length(opening.rim(loop).center - opening.rim(opening.loops()[0]).center));
    feature.bore = bore_of(piece_, opening.faces(), feature.kind);
    return feature;
  }

  Workpiece& piece_;
  const Patch_surface& surface_;
  const Surface_graph& graph_;
  const Blends& blends_;
  double total_area_ = 0;
  std::vector<Candidate> candidates_;
  /// For each surface, the largest hollow candidate that has it.
  std::vector<Index> hollow_of_;
  std::vector<double> feature_areas_;
  /// How many features were listed before.
  std::size_t rimmed_;
};

}  // namespace

void find_rimless_features(Workpiece& piece, const Surface_graph& graph, const Blends& blends,
                           std::vector<Found_feature>& found) {
  Rimless_finder(piece, graph, blends).run(found);
}

}  // namespace whittle::internal
