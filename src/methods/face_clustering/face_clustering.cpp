// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/face_clustering/face_clustering.h"

#include "clustering/patch_levels.h"
#include "methods/budget.h"
#include "methods/face_clustering/face_hierarchy.h"
#include "methods/patch_run.h"

namespace whittle::internal {
namespace {

/// About how many faces a cluster becomes, for the first guess at their number.
constexpr double faces_per_cluster = 8;

}  // namespace

Outcome run_stage(const stage::Cluster_faces& clusters, const Task& task) {
  const Patch_options& asked = clusters.patches;
  return reduce_each_by_patches(task, "cluster faces", asked, [&](const Single_task& own) {
    const Patch_surface surface(*own.mesh.input);
    const std::vector<Cluster_merge> merges = merge_face_clusters(surface, clusters.weights);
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

}  // namespace whittle::internal
