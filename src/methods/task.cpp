// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/task.h"

#include "methods/cad/cad_run.h"
#include "methods/decimate/decimate.h"
#include "methods/edge_collapse/collapse_stage.h"
#include "methods/face_clustering/face_clustering.h"
#include "methods/greedy_cuts/greedy_cuts.h"
#include "methods/pair_contraction/pair_run.h"
#include "methods/spbm/spbm.h"
#include "methods/vertex_clustering/vertex_clustering.h"

namespace whittle::internal {

Outcome run_method(const Task& task) {
  assert(task.plan.method);
  return std::visit([&](const auto& method) { return run_stage(method, task); }, *task.plan.method);
}

Outcome run_mesh_stages(const Task& task) {
  if (const auto* recognise = task.plan.find<stage::Recognise>())
    return run_stage(*recognise, task);
  if (const auto* pairs = task.plan.find<stage::Merge_pairs>()) return run_stage(*pairs, task);
  return run_method(task);
}

}  // namespace whittle::internal
