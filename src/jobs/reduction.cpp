// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/reduction.h"

#include <fmt/core.h>

#include "decimation/vertex_clustering.h"
#include "decimation/vertex_decimation.h"
#include "geometry/crossings.h"
#include "jobs/collapse_run.h"
#include "jobs/greedy_cuts.h"
#include "jobs/options.h"
#include "jobs/pair_run.h"
#include "jobs/patch_methods.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Empty if it was cancelled.
std::optional<Reduced_mesh> reduce_one(Reduction& mesh, std::optional<std::size_t> faces,
                                       const Goal& goal, Simplify_options options) {
  if (options.method == Method::decimate)
    return decimate(*mesh.input, *faces, radians(options.feature_angle.value_or(45)),
                    options.progress);
  if (options.method == Method::vertex_clustering)
    return cluster_vertices(*mesh.input,
                            faces ? cell_size_for(*mesh.input, *faces)
                                  : goal.local(*options.cell_size, mesh).in_units(1),
                            options.representative);
  if (options.method == Method::greedy_cuts)
    return reduce_by_greedy_cuts(
        *mesh.input, faces,
        options.error ? std::optional(goal.tolerances(options, mesh)) : std::nullopt, mesh.bound);
  const double diagonal = goal.box.diagonal() / goal.scale_of(mesh);
  if (options.patches.chain_tolerance)
    options.patches.chain_tolerance = goal.local(*options.patches.chain_tolerance, mesh);
  return reduce_by_patches(*mesh.input, faces, diagonal, options);
}

void reduce_each(std::vector<Reduction>& meshes, const Goal& goal, const Simplify_options& options,
                 Report& report) {
  const std::vector<std::size_t> shares =
      goal.faces ? share_budget(meshes, *goal.faces, options) : std::vector<std::size_t>();
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    Simplify_options own = options;
    own.progress = nth_part_of(options.progress, i, meshes.size());
    std::optional<Reduced_mesh> output =
        !own.progress || own.progress(0)
            ? reduce_one(meshes[i], goal.faces ? std::optional(shares[i]) : std::nullopt, goal, own)
            : std::nullopt;
    if (!output) {
      report.stop_reason = Stop_reason::cancelled;
      return;
    }
    meshes[i].output = std::move(*output);
  }
}

void explain_stop(const std::vector<Reduction>& meshes, std::size_t target,
                  const Simplify_options& options, Report& report) {
  const bool any_locked = std::any_of(meshes.begin(), meshes.end(), [](const Reduction& mesh) {
    return std::count(mesh.output.mesh.locked.begin(), mesh.output.mesh.locked.end(), true) > 0;
  });
  report.stop_reason = options.error ? Stop_reason::error_reached : Stop_reason::no_valid_collapse;
  const std::string why =
      options.patches.planar ? "the planar patches need that many"
      : options.method == Method::vertex_clustering
          ? "no grid leaves fewer"
          : fmt::format(
                "every further step would {}{}{}change the topology, remove a part or flip a face",
                options.error                  ? "pass the error, "
                : options.seams == Seams::keep ? "break a seam, "
                                               : "",
                avoids_crossings(options) ? "make faces cross, " : "",
                any_locked ? "move a locked vertex, " : "");
  report.warnings.push_back(fmt::format("stopped at {} faces, above the target of {}: {}",
                                        report.faces_out, target, why));
}

void report_old_crossings(const std::vector<Reduction>& meshes, const Simplify_options& options,
                          Report& report) {
  std::size_t pairs = 0;
  for (const Reduction& mesh : meshes)
    pairs += find_crossings(mesh.input->positions, mesh.input->triangles).size();
  if (pairs > 0)
    report.warnings.push_back(fmt::format(
        "the input crosses itself at {} pairs of faces, and the result may cross itself there",
        pairs));
  if (options.intersection_free && (meshes.size() > 1 || meshes[0].copies > 1))
    report.warnings.emplace_back(
        "each mesh is kept from crossing itself, but not from crossing the others");
}

}  // namespace

std::optional<std::size_t> target_faces(const Simplify_options& options, std::size_t faces_in) {
  if (!options.faces && !options.ratio) return std::nullopt;
  // The nudge keeps 0.29 of 100 faces from becoming 28.
  const auto by_ratio = static_cast<std::size_t>(options.ratio.value_or(1) *
                                                 static_cast<double>(faces_in) * (1 + 1e-14));
  return std::max<std::size_t>(1, std::min(options.faces.value_or(faces_in), by_ratio));
}

void reduce(std::vector<Reduction>& meshes, const Goal& goal, const Simplify_options& options,
            Report& report) {
  (options.pair_distance       ? reduce_with_pairs
   : collapses(options.method) ? reduce_by_collapse
                               : reduce_each)(meshes, goal, options, report);
  if (report.stop_reason == Stop_reason::cancelled) return;
  complete_report(meshes, goal, options, report);
  if (options.progress) options.progress(1);
}

void complete_report(const std::vector<Reduction>& meshes, const Goal& goal,
                     const Simplify_options& options, Report& report) {
  report.faces_out = 0;
  for (const Reduction& mesh : meshes)
    report.faces_out += mesh.output.mesh.triangles.size() * mesh.copies;
  if (std::all_of(meshes.begin(), meshes.end(),
                  [](const Reduction& mesh) { return mesh.bound.has_value(); })) {
    report.certified_error = goal.used_error;
    for (const Reduction& mesh : meshes)
      report.certified_error =
          std::max(*report.certified_error,
                   (1 + 5e-7) * *mesh.bound * goal.scale_of(mesh) + goal.used_error);
  }
  if (avoids_crossings(options) && !meshes.empty()) report_old_crossings(meshes, options, report);
  report.stop_reason =
      options.error && !goal.faces ? Stop_reason::error_reached : Stop_reason::target_reached;
  if (goal.faces && report.faces_out > *goal.faces)
    explain_stop(meshes, *goal.faces, options, report);
}

}  // namespace whittle::internal
