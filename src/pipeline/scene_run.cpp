// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/scene_run.h"

#include <fmt/format.h>

#include "pipeline/free_topology.h"
#include "pipeline/hidden_parts.h"
#include "pipeline/maps.h"
#include "pipeline/merged_scene.h"
#include "pipeline/pipeline.h"
#include "support/overloaded.h"
#include "support/select.h"

namespace whittle::internal {

Report reduce_scene(Scene_data& scene, const Plan& plan, Stage_log& log,
                    std::vector<Index>* source_faces) {
  if (plan.leaves(scene.faces())) return Pipeline::leave(scene, plan, log);
  if (plan.find<stage::Free_topology>() != nullptr) return reduce_freely(scene, plan, log);
  Pipeline pipeline(scene, plan, log);
  Report report = pipeline.reduce(scene);
  if (source_faces != nullptr) *source_faces = pipeline.source_faces();
  return report;
}

void describe_run(const Plan& plan, Stage_log& log, Report& report) {
  const std::vector<std::string> sentences = explain(plan);
  report.plan.insert(report.plan.begin(), sentences.begin(), sentences.end());
  report.stages = log.take();
}

Scene_run::Scene_run(const Scene_data& original, const Plan& plan, Stage_log& log,
                     const Texture_stages* textures)
    : original_(original),
      log_(log),
      textures_(textures),
      is_free_(plan.find<stage::Free_topology>() != nullptr) {
  if (plan.find<stage::Bake>() != nullptr) this->textures().check_memory_for_bake(original, plan);
  for (const stage::On_input& own : plan.input_stages)
    std::visit([this](const auto& settings) { run_stage(settings); }, own);
}

Scene_data& Scene_run::to_clean() {
  assert(!input_);
  return cleaned_ ? *cleaned_ : cleaned_.emplace(original_);
}

void Scene_run::run_stage(const stage::Fill_textures& /*fill*/) {
  warnings_ = textures().fill(to_clean());
  log_.note("fill textures", input().faces());
}

void Scene_run::run_stage(const stage::Drop_parts& drop) {
  const std::size_t dropped =
      as_scene(to_clean(), [&](Scene& scene) { return drop_small_parts(scene, drop.size); });
  warnings_.push_back(fmt::format("dropped {} small parts", dropped));
  log_.note("drop parts", input().faces());
}

void Scene_run::run_stage(const stage::Strip_looks& /*strip*/) {
  is_for_bake_ = true;
  textures().check_bakeable(reference());
  if (is_free_) merge_rigid_groups(merged_.emplace(reference()));
  textures().strip_looks(input_.emplace(merged_ ? *merged_ : reference()));
  log_.note("strip looks", input().faces());
}

void Scene_run::run_stage(const stage::Drop_hidden& drop) {
  Scene_data& scene = input_ ? *input_ : input_.emplace(reference());
  warnings_.push_back(drop_hidden(scene, drop.takes_faces ? Hidden::faces : Hidden::parts));
  scene.has_dropped_hidden |= scene.faces() < reference().faces();
  log_.note("drop hidden", input().faces());
}

Reduced_scene Scene_run::reduce(Plan plan) const {
  plan.target = {plan.target.count(reference().faces()), std::nullopt};
  Reduced_scene result{input(), {}};
  as_step(plan.find<stage::Bake>() != nullptr ? 0.4 : 1,
          [&] { result.report = reduce_scene(result.scene, plan, log_, &result.source_faces); });
  return result;
}

void Scene_run::finish(const Plan& plan, Reduced_scene& result, Seen seen) const {
  Report& report = result.report;
  std::vector<Index>& sources = result.source_faces;
  report.faces_in = original_.faces();
  report.warnings.insert(report.warnings.begin(), warnings_.begin(), warnings_.end());
  const bool maps = plan.find<stage::Map>() != nullptr;
  if (maps && sources.empty()) sources = matching_faces(result.scene, input());

  const auto run_bake = [&](const stage::Bake& stage) {
    const Scene_data unbaked = maps ? result.scene : Scene_data();
    const Scene_data& original = merged_ ? *merged_ : reference();
    const double share = static_cast<double>(report.faces_out) /
                         static_cast<double>(std::max<std::size_t>(reference().faces(), 1));
    textures().bake(original, {stage.options, share, seen, is_free_}, result.scene,
                    report.warnings);
    if (maps) sources = select(sources, matching_faces(result.scene, unbaked));
    log_.note("bake", report.faces_out);
  };
  const auto run_map = [&](const stage::Map& /*map*/) {
    if (input().faces() < original_.faces())
      sources = select(matching_faces(input(), original_), sources);
    report.maps = maps_between(original_, result.scene, sources, plan.repair.weld);
    // The maps name its vertices, so no writer may order them anew.
    for (Part& part : result.scene.parts) part.is_reduced = false;
    log_.note("map", report.faces_out);
  };
  for (const stage::On_output& own : plan.output_stages)
    std::visit(Overloaded{run_bake, run_map}, own);
  describe_run(plan, log_, report);
}

}  // namespace whittle::internal
