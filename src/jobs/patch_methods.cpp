// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/patch_methods.h"

#include "clustering/face_hierarchy.h"
#include "clustering/patch_improvement.h"
#include "clustering/patch_merging.h"
#include "clustering/patch_mesher.h"
#include "clustering/planar_remesh.h"
#include "jobs/subset_collapse.h"
#include "mesh/rounding.h"

namespace whittle::internal {
namespace {

constexpr double default_patch_angle = 25;
constexpr double widest_patch_angle = 60;
/// Chain ends for each face of the target.
constexpr double chain_end_share = 0.45;

double cosine_of(double degrees) { return degrees >= 180 ? -1 : std::cos(radians(degrees)); }

Growth_rules rules_for(const Patch_options& options) {
  return {cosine_of(options.patch_angle.value_or(default_patch_angle)),
          cosine_of(options.neighbour_angle.value_or(20)),
          cosine_of(options.notch_angle.value_or(90)) + 1e-9, true};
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
      const Side s = corners[f][k];
      const Side end = corners[f][next_corner(k)];
      const Index patch = layout.patch_of(s / 3);
      const double size = length(surface.position(end) - surface.position(s));
      const bool is_short =
          least_cosine && 5 * size < longest[patch] && surface.across(s) != no_index &&
          layout.ends_chain(surface.vertex(s)) && layout.ends_chain(surface.vertex(end)) &&
          dot(normalized(layout.normal(patch)),
              normalized(layout.normal(layout.patch_of(surface.across(s) / 3)))) >= *least_cosine;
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

/// Searches for the fineness, which the count of chain ends grows with, that gives about `goal` of
/// them.
template <class Make>
Patch_layout search_layout(const Patch_surface& surface, double goal, double fineness, double least,
                           const Make& make) {
  for (int step = 0;; ++step) {
    Patch_layout layout(surface, make(fineness));
    const double ratio = goal / static_cast<double>(chain_ends(layout) + 1);
    if (step == 5 || (ratio > 0.85 && ratio < 1.3) || (ratio < 1 && fineness <= least))
      return layout;
    fineness = std::max(least, fineness * std::clamp(ratio, 0.1, 10.0));
  }
}

/// The level with the most faces that the chains can give within `target`, or else a little more.
Reduced_mesh plain_level_near(const Patch_layout& layout, const Patch_options& options,
                              std::size_t target) {
  const std::vector<float> ranks = ranked_importances(layout);
  const auto level = [&](std::size_t rank) { return mesh_level(layout, options, ranks[rank]); };
  std::size_t low = 0;
  std::size_t high = ranks.size() - 1;
  while (low < high) {
    const std::size_t middle = std::min((low + high) / 2, low + target / 3);
    Reduced_mesh result = level(middle);
    const std::size_t faces = result.mesh.triangles.size();
    if (faces <= target && 100 * faces >= 97 * target) return result;
    if (faces > target) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return level(high);
}

}  // namespace

double tolerance_for(const Wedge_mesh& mesh, const Patch_options& options, double diagonal) {
  if (options.chain_tolerance) return options.chain_tolerance->in_units(diagonal);
  return options.planar ? planar_tolerance(mesh.positions) : 0.005 * diagonal;
}

Partition patches_for(const Patch_surface& surface, const Patch_options& options, double diagonal) {
  // A patch reaches to both sides of its plane, and new faces may lie on the other side than the
  // old.
  return options.planar
             ? planar_patches(surface, tolerance_for(surface.mesh(), options, diagonal) / 2)
             : grow_patches(surface, rules_for(options));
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

Reduced_mesh reduce_by_patches(const Wedge_mesh& mesh, std::optional<std::size_t> target,
                               double diagonal, const Simplify_options& options) {
  const Patch_surface surface(mesh);
  Patch_options settings = options.patches;
  const bool clustering = options.method == Method::face_clustering;
  const std::vector<Cluster_merge> merges =
      clustering ? merge_face_clusters(surface, options.cluster_weights)
                 : std::vector<Cluster_merge>();
  const auto partition = [&] {
    return clustering ? split_into_disks(surface,
                                         cut_hierarchy(merges, surface.faces(), *settings.clusters))
                      : patches_for(surface, settings, diagonal);
  };
  if (!target)
    return mesh_level(Patch_layout(surface, partition()), settings,
                      tolerance_for(mesh, settings, diagonal));

  // For patches, a fineness of one is the default angle; their number grows with its inverse
  // square.
  const bool searches = !settings.planar && !settings.patch_angle && !settings.clusters;
  const auto at_fineness = [&](double fineness) {
    if (searches && clustering)
      settings.clusters = static_cast<std::size_t>(fineness * static_cast<double>(*target) / 8) + 1;
    if (searches && !clustering) {
      settings.patch_angle = default_patch_angle / std::sqrt(fineness);
      settings.neighbour_angle =
          options.patches.neighbour_angle.value_or(std::min(0.8 * *settings.patch_angle, 30.0));
      settings.notch_angle = options.patches.notch_angle.value_or(settings.plain ? 90 : 60);
    }
    return partition();
  };
  // Many chain ends sit where no vertex is needed. Spending too many faces, and then collapsing the
  // least useful, halves the error.
  const std::size_t overspent = *target * 5 / 2;
  Reduced_mesh result;
  // Where the patches leave too little to spend the faces on, finer ones are tried.
  for (double share = chain_end_share;; share *= 2) {
    const Patch_layout layout =
        searches ? search_layout(surface, share * static_cast<double>(*target), 1,
                                 square(default_patch_angle / widest_patch_angle), at_fineness)
                 : Patch_layout(surface, partition());
    if (settings.chain_tolerance || settings.planar) {
      result = mesh_level(layout, settings, tolerance_for(mesh, settings, diagonal), overspent);
    } else if (settings.plain) {
      result = plain_level_near(layout, settings, *target);
    } else {
      const std::vector<float> ranks = ranked_importances(layout);
      result = mesh_level(layout, settings, ranks[std::min(ranks.size() - 1, *target * 3 / 10)],
                          overspent);
    }
    if (!searches || share > 3 || 100 * result.mesh.triangles.size() >= 97 * *target) break;
  }
  if (!settings.planar) collapse_to_subset(result, *target);
  return result;
}

}  // namespace whittle::internal
