// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapse_stage.h"

#include <fmt/format.h>

#include "fit/correspondence.h"
#include "geometry/self_intersections.h"
#include "methods/edge_collapse/hull.h"
#include "methods/edge_collapse/refinements.h"
#include "methods/edge_collapse/scene_collapse.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

bool has_new_intersections(const Collapsers& state, const std::vector<Reduction>& meshes) {
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    const Corner_table& mesh = state[i].mesh();
    if (!meshes[i].touching_depth) continue;
    if (meshes[i].is_clean
            ? intersects_itself(mesh.positions(), mesh.triangles())
            : has_new_self_intersections(mesh.positions(), mesh.triangles(), *meshes[i].input,
                                         *meshes[i].touching_depth))
      return true;
  }
  return false;
}

/// Far from the tolerance and inside planes, a running bound spares the proofs. Returns the worst
/// error so far, and nothing if the collapsers are of no further use.
std::optional<double> sweep_under_running_bound(const Task& task, Collapsers& collapsers,
                                                std::size_t target, double share) {
  for (Collapser& collapser : collapsers)
    collapser.guards().start_running_bound(collapser.mesh(), share);
  Parallel_scheduler scheduler = scheduler_for(collapsers, task.meshes, schedule_for(task));
  scheduler.sweep_while_it_pays(target, as_checkpoints(0.1));
  scheduler.compact();
  if (has_new_intersections(collapsers, task.meshes)) return std::nullopt;
  for (Collapser& collapser : collapsers) {
    if (!collapser.guards().settle_bound(collapser.mesh())) return std::nullopt;
  }
  return scheduler.worst_error();
}

/// A collapse that has to be proved costs little more if it is also checked for intersections.
Scene_collapse collapse_within_bound(const Task& task, Collapsers& collapsers,
                                     Neighbourhood& neighbourhood, std::size_t target) {
  // The rest of the tolerance leaves room to assign fragments. If sheets have come to cross, it is
  // tried again with less.
  constexpr std::array running_shares{0.9, 0.05};
  collapsers = collapsers_for(task);
  const bool may_run =
      task.plan.collapses_in_parallel() && neighbourhood.empty() &&
      std::all_of(collapsers.begin(), collapsers.end(), [](const Collapser& collapser) {
        return collapser.has_estimates() && collapser.guards().error().holds_only_distance();
      });
  std::optional<double> swept_error;
  for (std::size_t i = 0; may_run && !swept_error && i < running_shares.size(); ++i) {
    swept_error = sweep_under_running_bound(task, collapsers, target, running_shares[i]);
    if (swept_error) break;
    collapsers.clear();
    collapsers = collapsers_for(task);
  }
  neighbourhood.watch(collapsers);
  Scene_collapse result = collapse_scene(task, collapsers, target, as_checkpoints(1));
  result.worst_error = std::max(result.worst_error, swept_error.value_or(0));
  return result;
}

/// Checking the small result for intersections is far cheaper than checking every collapse. So a
/// run on meshes without neighbours goes unwatched, and only if it made an intersection is it
/// repeated, watched, from a state without any.
Scene_collapse collapse_soundly(const Task& task, Collapsers& collapsers,
                                Neighbourhood& neighbourhood) {
  const stage::Collapse& stage = task.collapse();
  auto target = static_cast<std::size_t>(stage.share_of_count *
                                         static_cast<double>(task.goal.faces.value_or(0)));
  if (task.plan.keep.error) return collapse_within_bound(task, collapsers, neighbourhood, target);
  // A policy cannot go back.
  const bool is_watched = !neighbourhood.empty() || stage.rules.policy != nullptr;
  const bool is_checked_afterwards =
      !is_watched && std::any_of(task.meshes.begin(), task.meshes.end(),
                                 [](const Reduction& mesh) { return mesh.touching_depth; });
  std::vector<Collapsers> earlier;
  const auto run_from_input = [&](double share_of_progress) {
    earlier.clear();
    collapsers.clear();
    collapsers = collapsers_for(task);
    if (is_watched) neighbourhood.watch(collapsers);
    return collapse_scene(task, collapsers, target, as_checkpoints(share_of_progress),
                          is_checked_afterwards ? &earlier : nullptr);
  };
  Scene_collapse result = run_from_input(0.9);
  if (result.faces_before_error_jump) {
    target = *result.faces_before_error_jump;
    result.worst_error = run_from_input(0.5).worst_error;
  }
  if (!is_checked_afterwards || !has_new_intersections(collapsers, task.meshes)) return result;

  while (!earlier.empty() && has_new_intersections(earlier.back(), task.meshes)) earlier.pop_back();
  collapsers.clear();
  collapsers = earlier.empty() ? collapsers_for(task) : std::move(earlier.back());
  neighbourhood.watch(collapsers);
  const Scene_collapse watched = collapse_scene(task, collapsers, target, as_checkpoints(0.9));
  result.worst_error = std::max(result.worst_error, watched.worst_error);
  if (!watched.obstacle.empty()) result.obstacle = watched.obstacle;
  return result;
}

Outcome outcome_of(const Task& task, const Collapsers& collapsers, const Scene_collapse& result) {
  return {result.worst_error * task.goal.box.longest_side(),
          {},
          result.obstacle,
          std::none_of(collapsers.begin(), collapsers.end(),
                       [](const Collapser& own) { return own.has_dropped_soft_constraints(); })};
}

/// Remeshing needs a bound to hold the shape. At a count, that is some times the error which
/// collapses alone would leave.
Outcome run_under_own_bound(const Task& task) {
  constexpr double room_for_angles = 2;
  constexpr double least_share_of_diagonal = 0.001;
  Collapsers trial;
  for (const Reduction& mesh : task.meshes)
    trial.emplace_back(*mesh.input, task.collapse().rules, mesh.model_size);
  Parallel_scheduler scheduler = scheduler_for(trial, task.meshes, {Effort::fast});
  scheduler.run(task.goal.faces.value_or(0), as_checkpoints(0.02));
  scheduler.compact();
  double error = least_share_of_diagonal * task.goal.box.diagonal();
  for (std::size_t i = 0; i < trial.size(); ++i)
    error = std::max(error, room_for_angles * task.goal.scale_of(task.meshes[i]) *
                                farthest_vertex(*task.meshes[i].input, trial[i].mesh()));
  Plan plan = task.plan;
  // A bound that stops the collapses above the count must widen, since the count holds.
  for (std::size_t faces = no_index;; error *= 4) {
    plan.keep.error = Length::units(error + task.goal.used_error);
    Outcome outcome;
    as_step(0.8, [&] { outcome = run_method({task.meshes, task.goal, plan, task.log}); });
    for (Reduction& mesh : task.meshes) mesh.bound.reset();
    const std::size_t before = std::exchange(faces, faces_out(task.meshes));
    // Far above the count and with little gained, it is not the bound that stops them.
    const bool has_stalled =
        faces == before || (faces / 2 > task.goal.faces && faces > before - before / 20);
    if (faces <= task.goal.faces || has_stalled || error > task.goal.box.diagonal()) return outcome;
  }
}

}  // namespace

Outcome run_stage(const stage::Collapse& /*collapse*/, const Task& task) {
  if (task.plan.find<stage::Remesh>() != nullptr && !task.plan.keep.error)
    return run_under_own_bound(task);
  if (task.plan.keep.solid) return make_hulls(task);
  Collapsers collapsers;
  Neighbourhood neighbourhood(task.meshes);
  Scene_collapse result;
  as_step(share_before_refinements(task.plan),
          [&] { result = collapse_soundly(task, collapsers, neighbourhood); });
  task.log.note("collapse", faces_of(collapsers, task.meshes));
  if (!task.plan.refinements.empty()) neighbourhood.watch(collapsers);
  refine(task, collapsers, neighbourhood.empty() ? Meshes::independent : Meshes::watch_each_other);

  Outcome outcome = outcome_of(task, collapsers, result);
  if (neighbourhood.pierced() > 0 && task.plan.keep.forbids_intersections())
    outcome.warnings.push_back(
        fmt::format("{} pairs of meshes intersect each other in the input, and may do so "
                    "anywhere in the result",
                    neighbourhood.pierced()));
  return outcome;
}

bool can_collapse_through(const Plan& plan) {
  return plan.collapses_in_parallel() && !plan.around_method && !plan.keep.error &&
         !plan.keep.forbids_intersections() &&
         plan.find<stage::Collapse>()->effort != Effort::best &&
         plan.find<stage::Remesh>() == nullptr;
}

void collapse_through(const Task& task, const std::vector<std::size_t>& targets,
                      const std::function<void(const Outcome&)>& reached) {
  assert(can_collapse_through(task.plan) && std::is_sorted(targets.rbegin(), targets.rend()));
  Collapsers collapsers = collapsers_for(task);
  Parallel_scheduler scheduler = scheduler_for(collapsers, task.meshes, schedule_for(task));
  for (std::size_t level = 0; level < targets.size(); ++level) {
    as_step(share_of_step(level, targets.size()), [&] {
      const Scene_collapse result =
          scene_collapse_of(scheduler, *scheduler.run(targets[level], as_checkpoints(0.6)), task);
      if (result.faces_before_error_jump) {
        Task alone = task;
        alone.goal.faces = targets[level];
        reached(run_method(alone));
        return;
      }
      scheduler.compact();
      task.log.note("collapse", scheduler.faces());
      // The next level goes on from the mesh as it was before any fit.
      Collapsers fitted = task.plan.refinements.empty() ? Collapsers() : collapsers;
      refine(task, fitted.empty() ? collapsers : fitted, Meshes::independent);
      reached(outcome_of(task, collapsers, result));
    });
  }
}

}  // namespace whittle::internal
