// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/free_topology.h"

#include <fmt/format.h>

#include "api/merged_scene.h"
#include "api/pipeline.h"
#include "mesh/attribute_table.h"
#include "mesh/weld.h"
#include "methods/free_topology/free_topology.h"
#include "methods/topology_counts.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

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
  if (task.options.enclose) return 1;
  if (has_attribute(task, Attribute_kind::joints) ||
      has_attribute(task, Attribute_kind::displacement))
    return 0.4;
  return has_attribute(task, Attribute_kind::texcoord) ? 0.75 : 0.95;
}

Free_result finished(Pipeline& pipeline, const Task& task, Outcome outcome, Scene_data scene) {
  const std::string change = describe_change(topology_of(task.meshes, Stage::input),
                                             topology_of(task.meshes, Stage::output));
  if (!change.empty()) outcome.warnings.push_back("the topology changed: " + change);
  Report report = pipeline.finish(task, outcome, scene);
  return {std::move(scene), std::move(report), outcome.visible_error};
}

Free_result wrapped(Scene_data scene, Simplify_options options, const Appearance& original) {
  const std::size_t parts = scene.parts.size();
  merge_rigid_groups(scene);
  const bool guarded = is_intersection_free(options);
  // A wrap does not care how the input's faces meet.
  options.intersection_free = false;
  Pipeline pipeline(scene, {options.weld});
  const Task task = pipeline.task(options, false);
  Outcome outcome = wrap_and_collapse(task, original, guarded);
  outcome.warnings.emplace_back(scene.parts.size() > parts
                                    ? "meshes that move together were fused into one new surface"
                                    : "the faces were replaced by a new surface around them");
  if (has_attribute(task, Attribute_kind::texcoord))
    outcome.warnings.emplace_back(
        "its texture coordinates only approximate the old ones; --bake makes a new texture");
  Free_result result = finished(pipeline, task, outcome, scene);
  for (Part& part : result.scene.parts) part.is_exact = guarded;
  return result;
}

/// What an ordinary hull needs.
bool is_one_solid(const Task& task) {
  return topology_of(task.meshes, Stage::input).parts == 1 && task.meshes[0].is_clean &&
         is_balanced(task.meshes[0].input->triangles);
}

Free_result best_result(const Scene_data& scene, const Simplify_options& options) {
  Pipeline pipeline(scene, preparation_for(options));
  const Task task = pipeline.task(options);
  const std::size_t target = task.goal.faces.value_or(0);
  const Appearance original = appearance_of(task);
  if (!(task.goal.box.diagonal() > 0))
    return finished(pipeline, task, driver_of(options.method).run(task), scene);
  std::optional<Pruning_run> pruning;
  if (!options.enclose && pruning.emplace(task, original).is_good_enough())
    return finished(pipeline, task, pruning->finish(infinity), scene);

  Free_result wrap = wrapped(scene, options, original);
  const double to_beat =
      wrap.report.faces_out > target ? infinity : wrap.visible_error / allowed_wrap_error(task);
  Outcome outcome;
  if (pruning) {
    outcome = pruning->finish(to_beat);
  } else if (is_one_solid(task)) {
    try {
      outcome = driver_of(options.method).run(task);
      outcome.visible_error = visible_error(task, original);
    } catch (const Input_error&) {
      return wrap;  // It is too tight somewhere, or inside out, which the wrap does not mind.
    }
  }
  if (outcome.visible_error < to_beat &&
      faces_out(task.meshes) <= std::max(target, wrap.report.faces_out))
    return finished(pipeline, task, outcome, scene);
  return wrap;
}

}  // namespace

Report reduce_freely(Scene_data& scene, Simplify_options options) {
  options.progress = as_checkpoints(0.1);
  Free_result best = best_result(scene, options);
  scene = std::move(best.scene);
  return best.report;
}

}  // namespace whittle::internal
