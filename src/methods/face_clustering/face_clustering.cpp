// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/face_clustering/face_clustering.h"

#include "clustering/patch_levels.h"
#include "mesh/validate.h"
#include "methods/budget.h"
#include "methods/face_clustering/face_hierarchy.h"
#include "methods/patch_run.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// About how many faces a cluster becomes, for the first guess at their number.
constexpr double faces_per_cluster = 8;

Outcome run_face_clustering(const Task& task) {
  const Patch_options& asked = task.options.patches;
  return reduce_each_by_patches(task, [&](const Single_task& own) {
    const Patch_surface surface(*own.mesh.input);
    const std::vector<Cluster_merge> merges =
        merge_face_clusters(surface, task.options.cluster_weights);
    const auto partition = [&](Patch_options& settings, std::optional<double> fineness) {
      if (fineness)
        settings.clusters = static_cast<std::size_t>(*fineness * static_cast<double>(*own.faces) /
                                                     faces_per_cluster) +
                            1;
      return split_into_disks(surface, cut_hierarchy(merges, surface.faces(), *settings.clusters));
    };
    return reduce_by_patches(surface, task.goal.local(asked, own.mesh), own.faces,
                             task.goal.diagonal(own.mesh), !asked.clusters, partition);
  });
}

void check_face_clustering(const Simplify_options& options) {
  check_length(options.patches.chain_tolerance, "the chain tolerance");
  if (options.patches.clusters == std::size_t{0})
    throw Option_error("the number of clusters must be at least 1");
  check_cluster_weights(options.cluster_weights);
}

bool has_face_clustering_goal(const Simplify_options& options) {
  return options.patches.clusters.has_value();
}

}  // namespace

void check_cluster_weights(const Cluster_weights& weights) {
  check_weights({weights.orientation, weights.compactness});
}

const Driver face_clustering_driver{run_face_clustering, check_face_clustering,
                                    has_face_clustering_goal, std::nullopt, make_patches_plain};

}  // namespace whittle::internal
