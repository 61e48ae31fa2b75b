// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/scene_collapse.h"

#include <fmt/format.h>

#include "methods/budget.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Copies are a fifth of the faces apart, and the last is at twice the target, since most
/// intersections come late.
std::size_t faces_of_next_copy(std::size_t faces, std::size_t target) {
  return faces > 8 * target ? std::max(faces / 5, 2 * target) : faces > 3 * target ? 2 * target : 0;
}

Scene_collapse collapse_one_by_one(const Task& task, Collapsers& collapsers,
                                   const Progress_callback& progress) {
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  Scene_collapse result;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const Collapse_outcome own =
        collapse_alone(collapsers[i], shares[i].value_or(0), task.collapse(),
                       nth_part_of(progress, i, shares.size()));
    result.worst_error = std::max(result.worst_error, own.error / collapsers[i].model_size());
  }
  return result;
}

}  // namespace

Schedule schedule_for(const Task& task) {
  return {task.collapse().effort, task.collapse().limits_error_growth, false, task.goal.cost_level};
}

Scene_collapse scene_collapse_of(const Parallel_scheduler& scheduler, Stop_reason reason,
                                 const Task& task) {
  Scene_collapse result{scheduler.worst_error()};
  if (reason != Stop_reason::no_valid_collapse || !task.collapse().limits_error_growth)
    return result;
  result.faces_before_error_jump = scheduler.history().faces_before_error_jump();
  if (scheduler.has_held_back()) {
    result.obstacle = "going further would wreck the model";
  } else if (result.faces_before_error_jump) {
    result.obstacle =
        fmt::format("the least that is possible is {}, and going that far would wreck the model",
                    scheduler.faces());
  }
  return result;
}

Scene_collapse collapse_scene(const Task& task, Collapsers& collapsers, std::size_t target,
                              const Progress_callback& progress, std::vector<Collapsers>* earlier) {
  if (!task.plan.collapses_in_parallel()) return collapse_one_by_one(task, collapsers, progress);
  Parallel_scheduler scheduler = scheduler_for(collapsers, task.meshes, schedule_for(task));
  for (;; earlier->push_back(collapsers)) {
    const std::optional<Stop_reason> reason = scheduler.run(
        target, progress, earlier != nullptr ? faces_of_next_copy(scheduler.faces(), target) : 0);
    scheduler.compact();
    if (reason || earlier == nullptr)
      return scene_collapse_of(scheduler, reason.value_or(Stop_reason::target_reached), task);
  }
}

}  // namespace whittle::internal
