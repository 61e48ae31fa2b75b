// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/budget.h"

#include "methods/edge_collapse/collapser_setup.h"
#include "support/progress.h"

namespace whittle::internal {

std::vector<std::optional<std::size_t>> share_budget(const Task& task) {
  std::vector<std::optional<std::size_t>> shares(task.meshes.size());
  if (!task.goal.faces) return shares;
  if (shares.size() == 1) return {*task.goal.faces / task.meshes[0].copies()};
  const auto* collapse = task.plan.find<stage::Collapse>();
  Collapsers collapsers;
  for (const Reduction& mesh : task.meshes)
    collapsers.emplace_back(*mesh.input, collapse != nullptr ? collapse->rules : Collapse_rules(),
                            mesh.model_size);
  Parallel_scheduler scheduler = scheduler_for(collapsers, task.meshes, {Effort::fast});
  scheduler.run(*task.goal.faces, {});
  scheduler.compact();
  for (std::size_t i = 0; i < shares.size(); ++i) shares[i] = collapsers[i].mesh().faces.size();
  return shares;
}

void reduce_each(const Task& task, const char* name,
                 const std::function<Reduced_mesh(const Single_task&)>& reduce) {
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    as_step(share_of_step(i, shares.size()), [&] {
      checkpoint();
      task.meshes[i].output = reduce({task.meshes[i], shares[i]});
    });
  }
  task.log.note(name, faces_out(task.meshes));
}

}  // namespace whittle::internal
