// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/batches.h"
#include "collapse/collapser.h"

namespace whittle::internal {

/// Takes a step at each vertex of a compact mesh, in `Batches`. `plan(v, work)` finds the vertex's
/// star in `work`, and returns an optional. If that is set and the guards still allow the step,
/// `commit(v, planned, work)` gets its value.
template <class Plan, class Commit>
void step_at_each_vertex(Collapser& collapser, const Plan& plan, const Commit& commit) {
  struct Step {
    Index vertex;
    std::invoke_result_t<Plan, Index, Workspace&> planned = std::nullopt;
  };
  const Corner_table& mesh = collapser.mesh();
  // Every few vertices along the Z-order, which are near in memory, and seldom neighbours.
  constexpr Index stride = 7;
  constexpr Index span = 128 * stride;
  std::deque<Step> queue;
  for (Index begin = 0; begin < mesh.vertices.size(); begin += span) {
    for (Index first = begin; first < begin + stride; ++first) {
      for (Index v = first; v < std::min<std::size_t>(begin + span, mesh.vertices.size());
           v += stride)
        queue.push_back({v});
    }
  }
  std::vector<Index> batch_beside(mesh.vertices.size(), 0);
  Index batches = 0;
  const auto admit = [&](const Step& step, const std::vector<Step>& batch) {
    batches += batch.empty() ? 1 : 0;
    if (batch_beside[step.vertex] == batches) return Batches::Admission::later;
    mesh.for_each_spoke(step.vertex, [&](const Spoke& spoke) {
      batch_beside[spoke.next] = batch_beside[spoke.previous] = batches;
    });
    return Batches::Admission::now;
  };
  Batches().run(
      std::move(queue), mesh.vertices.size(), admit,
      [&](Step& step, Workspace& work) {
        mesh.gather(step.vertex, work.stars[0]);
        step.planned = plan(step.vertex, work);
      },
      [&](const Step& step, Workspace& work) {
        if (step.planned && collapser.guards().still_allow(work.guarded))
          commit(step.vertex, *step.planned, work);
        return true;
      });
}

}  // namespace whittle::internal
