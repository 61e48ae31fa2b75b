// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/other_scenes.h"

#include <fmt/format.h>

#include <map>

#include "support/progress.h"

namespace whittle::internal {

bool has_other_scenes(const Scene_data& scene) {
  return std::any_of(scene.parts.begin(), scene.parts.end(),
                     [](const Part& part) { return part.other_scene.has_value(); });
}

void reduce_other_scenes(Plan plan, const Target& target, Reduced_scene& result) {
  std::vector<Part>& parts = result.scene.parts;
  std::map<std::size_t, std::vector<Part*>> parts_of_scenes;
  for (Part& part : parts) {
    if (part.other_scene) parts_of_scenes[*part.other_scene].push_back(&part);
  }
  plan.target = target;
  // These name vertices and faces of the default scene.
  plan.keep.region.reset();
  plan.keep.constraints.locked_vertices.clear();
  plan.keep.constraints.feature_edges.clear();
  for (const auto& [number, members] : parts_of_scenes) {
    Scene_data scene{{}, result.scene.materials, result.scene.images};
    scene.color_space = result.scene.color_space;
    scene.output_grids = result.scene.output_grids;
    scene.has_drawn_winding = scene.is_merged = true;
    for (Part* part : members) {
      part->placements.swap(part->other_placements);
      scene.parts.push_back(std::move(*part));
    }
    Stage_log log;
    Report own;
    if (scene.faces() > 0) as_step(0, [&] { own = reduce_scene(scene, plan, log); });
    for (std::size_t i = 0; i < members.size(); ++i) {
      *members[i] = std::move(scene.parts[i]);
      members[i]->placements.swap(members[i]->other_placements);
    }
    Report& report = result.report;
    if (own.faces_out != own.faces_in)
      report.warnings.push_back(
          fmt::format("scene {}, which is not counted here, went from {} to {} faces", number,
                      own.faces_in, own.faces_out));
    for (const std::string& warning : own.warnings)
      report.warnings.push_back(fmt::format("scene {}: {}", number, warning));
  }
}

}  // namespace whittle::internal
