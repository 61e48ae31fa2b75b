// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/pair_contraction/pair_run.h"

#include <fmt/core.h>

#include "collapse/parallel_scheduler.h"
#include "mesh/reduced_mesh.h"
#include "mesh/topology.h"
#include "methods/budget.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/pair_contraction/pair_contraction.h"
#include "methods/table.h"

namespace whittle::internal {
namespace {

Description topology_of(const std::vector<const Wedge_mesh*>& meshes) {
  Description sum;
  for (const Wedge_mesh* mesh : meshes) {
    Description own;
    count_topology(mesh->triangles, mesh->positions.size(), own);
    sum.components += own.components;
    sum.non_manifold_edges += own.non_manifold_edges;
    sum.euler_characteristic += own.euler_characteristic;
  }
  return sum;
}

}  // namespace

Outcome collapse_with_pairs(const Task& task) {
  std::vector<Reduction>& meshes = task.meshes;
  const Goal& goal = task.goal;
  const Simplify_options& options = task.options;
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  std::vector<Reduced_mesh> fused;
  std::size_t merged = 0;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    // Merging a pair moves its vertices by up to half the distance, so edges that cost far less go
    // first.
    const double distance = goal.local(*options.pair_distance, meshes[i]).in_units(1);
    Collapser collapser(*meshes[i].input, collapse_rules(options), meshes[i].model_size);
    collapser.limit_error(distance / 8);
    Parallel_scheduler scheduler({{&collapser, meshes[i].model_size, 1}}, options.effort);
    const bool needs_pairs = scheduler.run(*shares[i], {}) != Stop_reason::target_reached;
    scheduler.compact();
    fused.push_back(collapser.mesh().extract());
    if (needs_pairs) merged += contract_pairs(fused.back(), distance);
  }
  if (merged == 0) return collapse_edges(task);

  // The result is fitted to the fused surface: the input's hidden walls would pull it inward.
  std::vector<Reduction> later = meshes;
  for (std::size_t i = 0; i < meshes.size(); ++i) later[i].input = &fused[i].mesh;
  Outcome outcome = collapse_edges({later, goal, options, task.keeps_charts_apart});
  if (outcome.cancelled) return outcome;
  std::array<std::vector<const Wedge_mesh*>, 2> stages;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    meshes[i].output = std::move(later[i].output);
    trace_sources(meshes[i].output, fused[i]);
    stages[0].push_back(meshes[i].input);
    stages[1].push_back(&meshes[i].output.mesh);
  }
  const Description before = topology_of(stages[0]);
  const Description after = topology_of(stages[1]);
  outcome.warnings.push_back(
      fmt::format("merging {} pairs of vertices changed the topology: parts {} -> {}, Euler "
                  "characteristic {} -> {}, non-manifold edges {} -> {}",
                  merged, before.components, after.components, before.euler_characteristic,
                  after.euler_characteristic, before.non_manifold_edges, after.non_manifold_edges));
  return outcome;
}

}  // namespace whittle::internal
