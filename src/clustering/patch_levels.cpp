// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_levels.h"

#include "clustering/patch_improvement.h"
#include "clustering/patch_merging.h"
#include "clustering/patch_mesher.h"
#include "clustering/planar_remesh.h"
#include "collapse/subset_collapse.h"
#include "mesh/rounding.h"
#include "support/count_search.h"

namespace whittle::internal {
namespace {

/// As a share of the diagonal.
constexpr double default_chain_tolerance = 0.005;
/// Patches that span more than 60 degrees no longer project onto a plane without folds.
constexpr double least_fineness = (default_patch_angle / 60) * (default_patch_angle / 60);
/// Chain ends for each face of the target: at first, and at most.
constexpr double chain_end_share = 0.45;
/// Without collapses behind it, the chains' ends must leave room within the target.
constexpr double plain_chain_end_share = 0.3;
constexpr double most_chain_end_share = 3;
constexpr int most_layouts = 6;
/// Many chain ends sit where no vertex is needed. Spending this many times the faces, and then
/// collapsing the least useful, halves the error.
constexpr double overspending = 2.5;

double cosine_of(double degrees) { return degrees >= 180 ? -1 : std::cos(radians(degrees)); }

Growth_rules rules_for(const Patch_options& options) {
  return {cosine_of(options.patch_angle.value_or(default_patch_angle)),
          cosine_of(options.neighbour_angle.value_or(default_neighbour_angle)),
          cosine_of(options.notch_angle.value_or(default_notch_angle)) + 1e-9, true};
}

/// The edges without length and, if `merging`, the straight chains between patches of like normal
/// that are under a fifth as long as the longest of their patch (Ho 1999, section 4.2.6).
std::vector<std::array<Index, 2>> short_chains(const Patch_layout& layout,
                                               const std::vector<Triangle>& corners,
                                               const Wedge_mesh& mesh,
                                               std::optional<double> least_cosine) {
  const Patch_surface& surface = layout.surface();
  std::vector<double> longest(layout.size());
  for (const Triangle& t : corners)
    longest[layout.patch_of(t[0] / 3)] =
        std::max(longest[layout.patch_of(t[0] / 3)], longest_side(surface.between(t)));
  std::vector<std::array<Index, 2>> edges;
  for (std::size_t f = 0; f < corners.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Halfedge h = corners[f][k];
      const Halfedge end = corners[f][next_corner(k)];
      const Index patch = layout.patch_of(h / 3);
      const double size = length(surface.position(end) - surface.position(h));
      const bool is_short =
          least_cosine && 5 * size < longest[patch] && surface.across(h) != no_index &&
          layout.ends_chain(surface.vertex(h)) && layout.ends_chain(surface.vertex(end)) &&
          dot(normalized(layout.normal(patch)),
              normalized(layout.normal(layout.patch_of(surface.across(h) / 3)))) >= *least_cosine;
      if (size == 0 || is_short)
        edges.push_back({mesh.triangles[f][k], mesh.triangles[f][next_corner(k)]});
    }
  }
  return edges;
}

std::size_t chain_ends(const Patch_layout& layout) {
  return static_cast<std::size_t>(std::count(layout.importances().begin(),
                                             layout.importances().end(),
                                             std::numeric_limits<float>::infinity()));
}

/// The finite importances, the highest first.
std::vector<float> ranked_importances(const Patch_layout& layout) {
  std::vector<float> ranks;
  std::copy_if(layout.importances().begin(), layout.importances().end(), std::back_inserter(ranks),
               [](float x) { return x > 0 && std::isfinite(x); });
  std::sort(ranks.rbegin(), ranks.rend());
  ranks.push_back(0);
  return ranks;
}

/// A layout with about `goal` chain ends.
Patch_layout search_layout(const Patch_surface& surface, double goal, Patch_layout::Halving halving,
                           const std::function<Partition(double)>& at_fineness) {
  std::optional<Patch_layout> layout;
  search_count(
      static_cast<std::size_t>(goal), 1, most_layouts,
      [&](double fineness) {
        return chain_ends(layout.emplace(surface, at_fineness(fineness), halving));
      },
      [&](const Count_bracket& tried) -> std::optional<double> {
        const double ratio = goal / static_cast<double>(tried.last.count + 1);
        if ((ratio > 0.85 && ratio < 1.3) || (ratio < 1 && tried.last.setting <= least_fineness))
          return std::nullopt;
        return std::max(least_fineness, tried.last.setting * std::clamp(ratio, 0.1, 10.0));
      });
  return std::move(*layout);
}

/// The level with the most faces that the chains can give within `target`, or else a little more.
Reduced_mesh plain_level_near(const Patch_layout& layout, const Patch_options& options,
                              std::size_t target) {
  const std::vector<float> ranks = ranked_importances(layout);
  // A bisection of the ranks. Each adds about two faces, so it never needs to leap far.
  const auto rank_between = [&](std::size_t low, std::size_t high) {
    return static_cast<double>(std::min((low + high) / 2, low + target / 3));
  };
  Reduced_mesh level;
  search_count(
      target, rank_between(0, ranks.size() - 1), std::numeric_limits<int>::max(),
      [&](double rank) {
        level = mesh_level(layout, options, ranks[static_cast<std::size_t>(rank)]);
        return level.mesh.triangles.size();
      },
      [&](const Count_bracket& tried) -> std::optional<double> {
        if (tried.last.count <= target && uses_budget(tried.last.count, target))
          return std::nullopt;
        const auto low = static_cast<std::size_t>(tried.within ? tried.within->setting + 1 : 0);
        const auto high =
            tried.over ? static_cast<std::size_t>(tried.over->setting) : ranks.size() - 1;
        if (low < high) return rank_between(low, high);
        return tried.last.setting == static_cast<double>(high)
                   ? std::nullopt
                   : std::optional(static_cast<double>(high));
      });
  return level;
}

double tolerance_for(const Wedge_mesh& mesh, const Patch_options& options, double diagonal) {
  if (options.chain_tolerance) return options.chain_tolerance->in_units(diagonal);
  return options.planar ? planar_tolerance(mesh.positions) : default_chain_tolerance * diagonal;
}

}  // namespace

Partition patches_for(const Patch_surface& surface, const Patch_options& options, double diagonal) {
  // A patch reaches to both sides of its plane, and new faces may lie on the other side than the
  // old.
  return options.planar
             ? planar_patches(surface, tolerance_for(surface.mesh(), options, diagonal) / 2)
             : grow_patches(surface, rules_for(options));
}

Patch_layout::Halving halving_for(const Patch_options& options) {
  return options.plain && !options.planar ? Patch_layout::Halving::middle
                                          : Patch_layout::Halving::farthest;
}

Reduced_mesh mesh_level(Patch_layout layout, const Patch_options& options, double tolerance,
                        std::size_t target) {
  const std::optional<double> merging = options.planar || options.clusters
                                            ? std::nullopt
                                            : std::optional(rules_for(options).to_patch);
  if (merging) merge_patches(layout, tolerance, *merging);
  std::vector<Triangle> corners =
      options.planar ? remesh_planar_patches(layout, tolerance)
                     : mesh_patches(layout, tolerance, fill_with_ears, Refinement::gradual);
  if (!options.plain && !options.planar) corners = improve_patches(layout, corners, target);
  Reduced_mesh result = layout.surface().extract(corners);
  collapse_short_edges(
      result, short_chains(layout, corners, result.mesh, target == 0 ? merging : std::nullopt),
      tolerance);
  return result;
}

Reduced_mesh reduce_by_patches(const Patch_surface& surface, Patch_options settings,
                               std::optional<std::size_t> target, double diagonal, bool searches,
                               const Partitioner& partition) {
  const Wedge_mesh& mesh = surface.mesh();
  if (!target)
    return mesh_level(
        Patch_layout(surface, partition(settings, std::nullopt), halving_for(settings)), settings,
        tolerance_for(mesh, settings, diagonal));

  const auto overspent = static_cast<std::size_t>(overspending * static_cast<double>(*target));
  Reduced_mesh result;
  // Where the patches leave too little to spend the faces on, finer ones are tried.
  for (double share = settings.plain ? plain_chain_end_share : chain_end_share;; share *= 2) {
    const Patch_layout layout =
        searches
            ? search_layout(surface, share * static_cast<double>(*target), halving_for(settings),
                            [&](double fineness) { return partition(settings, fineness); })
            : Patch_layout(surface, partition(settings, std::nullopt), halving_for(settings));
    if (settings.chain_tolerance || settings.planar) {
      result = mesh_level(layout, settings, tolerance_for(mesh, settings, diagonal), overspent);
    } else if (settings.plain) {
      result = plain_level_near(layout, settings, *target);
    } else {
      const std::vector<float> ranks = ranked_importances(layout);
      result = mesh_level(layout, settings, ranks[std::min(ranks.size() - 1, *target * 3 / 10)],
                          overspent);
    }
    if (!searches || share > most_chain_end_share ||
        uses_budget(result.mesh.triangles.size(), *target))
      break;
  }

  return result;
}

}  // namespace whittle::internal
