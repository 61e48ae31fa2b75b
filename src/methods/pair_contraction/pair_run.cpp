// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/pair_contraction/pair_run.h"

#include <fmt/core.h>

#include "collapse/parallel_scheduler.h"
#include "mesh/reduced_mesh.h"
#include "methods/budget.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/pair_contraction/pair_contraction.h"
#include "methods/table.h"
#include "methods/topology_counts.h"

namespace whittle::internal {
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
  // Fused parts meet at edges that are no longer manifold, which can stop a run sooner.
  if (faces_out(later) > goal.faces) {
    Outcome plain = collapse_edges(task);
    if (plain.cancelled || faces_out(meshes) < faces_out(later)) {
      plain.warnings.emplace_back(
          "no pairs were merged, since the count is lower without; --topology free fuses parts at "
          "any count");
      return plain;
    }
  }
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    meshes[i].output = std::move(later[i].output);
    trace_sources(meshes[i].output, fused[i]);
  }
  const Topology_counts before = topology_of(meshes, Stage::input);
  const Topology_counts after = topology_of(meshes, Stage::output);
  outcome.warnings.push_back(fmt::format("merging {} pairs of vertices changed the topology: {}",
                                         merged, describe_change(before, after)));
  return outcome;
}

}  // namespace whittle::internal
