// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/free_topology.h"

#include <fmt/format.h>

#include "mesh/attribute_table.h"
#include "mesh/weld.h"
#include "methods/free_topology/free_topology.h"
#include "methods/topology_counts.h"
#include "pipeline/merged_scene.h"
#include "pipeline/pipeline.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// As a share of the diagonal: about two cells of the finest grid.
constexpr double least_error_of_wrap = 0.009;

struct Free_result {
  Scene_data scene;
  Report report;
  double visible_error;
};

bool has_attribute(const Task& task, Attribute_kind kind) {
  return std::any_of(task.meshes.begin(), task.meshes.end(), [&](const Reduction& mesh) {
    return find_attribute(mesh.input->attributes, kind) != nullptr;
  });
}

/// The share of the other way's visible error that a wrap may have. It distorts textures, and may
/// join limbs that touch at rest, neither of which that error sees.
double allowed_wrap_error(const Task& task) {
  if (task.plan.keep.solid) return 1;
  if (has_attribute(task, Attribute_kind::joints) ||
      has_attribute(task, Attribute_kind::displacement))
    return 0.4;
  return has_attribute(task, Attribute_kind::texcoord) ? 0.75 : 0.95;
}

Free_result finished(Pipeline& pipeline, const Task& task, Outcome outcome, Scene_data scene) {
  const std::string change = describe_change(topology_of(task.meshes, Side::input),
                                             topology_of(task.meshes, Side::output));
  if (!change.empty()) outcome.warnings.push_back("the topology changed: " + change);
  Report report = pipeline.finish(task, outcome, scene);
  return {std::move(scene), std::move(report), outcome.visible_error};
}

/// Unset if it cannot be proved within the plan's error.
std::optional<Free_result> wrapped(Scene_data scene, const Plan& plan, Stage_log& log,
                                   const Appearance& original) {
  const std::size_t parts = scene.parts.size();
  merge_rigid_groups(scene);
  // A wrap does not care how the input's faces meet, so none of that is looked for.
  Plan own = plan;
  own.keep = {{}, std::nullopt, plan.keep.error, plan.keep.error_attribute};
  own.keep.exact_positions = plan.keep.forbids_intersections();
  Pipeline pipeline(scene, own, log);
  const Task task = pipeline.task();
  Outcome outcome = wrap_and_collapse({task.meshes, task.goal, plan, log}, original);
  if (plan.keep.error && !std::all_of(task.meshes.begin(), task.meshes.end(),
                                      [](const Reduction& mesh) { return mesh.bound; }))
    return std::nullopt;
  outcome.warnings.emplace_back(scene.parts.size() > parts
                                    ? "meshes that move together were fused into one new surface"
                                    : "the faces were replaced by a new surface around them");
  if (has_attribute(task, Attribute_kind::texcoord))
    outcome.warnings.emplace_back(
        "its texture coordinates only approximate the old ones; --bake makes a new texture");
  return finished(pipeline, task, outcome, scene);
}

/// What an ordinary hull needs.
bool is_one_solid(const Task& task) {
  return topology_of(task.meshes, Side::input).parts == 1 && task.meshes[0].is_clean &&
         is_balanced(task.meshes[0].input->triangles);
}

/// A wrap has no borders, and cannot be finer than its grid.
bool may_wrap(const Task& task) {
  const Must_keep& keep = task.plan.keep;
  const double diagonal = task.goal.box.diagonal();
  return !(keep.constraints.lock_border && topology_of(task.meshes, Side::input).borders > 0) &&
         !(keep.error && keep.error->in_units(diagonal) < least_error_of_wrap * diagonal);
}

Free_result best_result(const Scene_data& scene, const Plan& plan, Stage_log& log) {
  Pipeline pipeline(scene, plan, log);
  const Task task = pipeline.task();
  const std::size_t target = task.goal.faces.value_or(0);
  const Appearance original = appearance_of(task);
  if (!(task.goal.box.diagonal() > 0)) return finished(pipeline, task, run_method(task), scene);
  std::optional<Pruning_run> pruning;
  if (!plan.keep.solid && pruning.emplace(task, original).is_good_enough())
    return finished(pipeline, task, pruning->finish(infinity), scene);

  std::optional<Free_result> wrap =
      may_wrap(task) ? wrapped(scene, plan, log, original) : std::nullopt;
  if (!wrap) {
    if (!pruning && !is_one_solid(task))
      throw Input_error(
          "no hull could be proved within the error; allow more, or give --faces alone");
    return finished(pipeline, task, pruning ? pruning->finish(infinity) : run_method(task), scene);
  }
  const double to_beat =
      wrap->report.faces_out > target ? infinity : wrap->visible_error / allowed_wrap_error(task);
  Outcome outcome;
  if (pruning) {
    outcome = pruning->finish(to_beat);
  } else if (is_one_solid(task)) {
    try {
      as_step(0.3, [&] { outcome = run_method(task); });
      outcome.visible_error = visible_error(task, original);
    } catch (const Input_error&) {
      return *wrap;  // It is too tight somewhere, or inside out, which the wrap does not mind.
    }
  }
  if (outcome.visible_error < to_beat &&
      faces_out(task.meshes) <= std::max(target, wrap->report.faces_out))
    return finished(pipeline, task, outcome, scene);
  return std::move(*wrap);
}

}  // namespace

Report reduce_freely(Scene_data& scene, const Plan& plan, Stage_log& log) {
  Free_result best = best_result(scene, plan, log);
  scene = std::move(best.scene);
  return best.report;
}

}  // namespace whittle::internal
