// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/pair_contraction/pair_run.h"

#include <fmt/format.h>

#include "collapse/parallel_scheduler.h"
#include "mesh/reduced_mesh.h"
#include "methods/budget.h"
#include "methods/pair_contraction/pair_contraction.h"
#include "methods/topology_counts.h"

namespace whittle::internal {

Outcome run_stage(const stage::Merge_pairs& pairs, const Task& task) {
  std::vector<Reduction>& meshes = task.meshes;
  const Goal& goal = task.goal;
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  std::vector<Reduced_mesh> fused;
  std::size_t merged = 0;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    // Merging a pair moves its vertices by up to half the distance, so edges that cost far less go
    // first.
    const double distance = goal.local(pairs.distance, meshes[i]).in_units(1);
    Collapser collapser(*meshes[i].input, task.collapse().rules, meshes[i].model_size);
    collapser.limit_error(distance / 8);
    const bool needs_pairs =
        collapse_in_passes(collapser, *shares[i], {task.collapse().effort}).reason !=
        Stop_reason::target_reached;
    fused.push_back(collapser.mesh().extract());
    if (needs_pairs) merged += contract_pairs(fused.back(), distance);
  }
  if (merged == 0) return run_method(task);

  // The result is fitted to the fused surface: the input's hidden walls would pull it inward.
  std::vector<Reduction> later = meshes;
  for (std::size_t i = 0; i < meshes.size(); ++i) later[i].input = &fused[i].mesh;
  task.log.note("merge pairs", faces_in(later));
  Outcome outcome = run_method(task.on(later));
  // Fused parts meet at edges that are no longer manifold, which can stop a run sooner.
  if (faces_out(later) > goal.faces) {
    Outcome plain = run_method(task);
    if (faces_out(meshes) < faces_out(later)) {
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
  const Topology_counts before = topology_of(meshes, Side::input);
  const Topology_counts after = topology_of(meshes, Side::output);
  outcome.warnings.push_back(fmt::format("merging {} pairs of vertices changed the topology: {}",
                                         merged, describe_change(before, after)));
  return outcome;
}

}  // namespace whittle::internal
