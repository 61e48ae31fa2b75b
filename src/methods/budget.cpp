// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/budget.h"

#include <deque>

#include "collapse/parallel_scheduler.h"
#include "methods/table.h"
#include "support/progress.h"

namespace whittle::internal {

std::vector<std::optional<std::size_t>> share_budget(const Task& task) {
  std::vector<std::optional<std::size_t>> shares(task.meshes.size());
  if (!task.goal.faces) return shares;
  if (shares.size() == 1) return {*task.goal.faces / task.meshes[0].copies()};
  std::deque<Collapser> collapsers;
  std::vector<Scheduled_mesh> scheduled;
  for (const Reduction& mesh : task.meshes)
    scheduled.push_back(
        {&collapsers.emplace_back(*mesh.input, collapse_rules(task.options), mesh.model_size),
         mesh.model_size, mesh.copies()});
  Parallel_scheduler scheduler(scheduled, Effort::fast);
  scheduler.run(*task.goal.faces, {});
  scheduler.compact();
  for (std::size_t i = 0; i < shares.size(); ++i) shares[i] = collapsers[i].mesh().faces.size();
  return shares;
}

Outcome reduce_each(const Task& task,
                    const std::function<Reduced_mesh(const Single_task&)>& reduce) {
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const bool goes_on =
        with_checkpoints(nth_part_of(task.options.progress, i, shares.size()), [&] {
          checkpoint();
          task.meshes[i].output = reduce({task.meshes[i], shares[i]});
        });
    if (!goes_on) return {true};
  }
  return {};
}

}  // namespace whittle::internal
