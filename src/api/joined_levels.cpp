// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/joined_levels.h"

#include "pipeline/merged_scene.h"
#include "scene/scene_data.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

void append_level(Scene_data& all, const Scene_data& level) {
  const auto first_material = static_cast<Index>(level.retextured ? all.materials.size() : 0);
  if (level.retextured) {
    for (Material material : level.materials) {
      for (Texture& texture : material.textures)
        texture.image += static_cast<Index>(all.images.size());
      all.materials.push_back(std::move(material));
    }
    all.images.insert(all.images.end(), level.images.begin(), level.images.end());
  }
  for (std::size_t i = 0; i < level.parts.size(); ++i) {
    if (level.parts[i].placements.empty() && !level.parts[i].other_scene) continue;
    Part& part = all.parts.emplace_back(level.parts[i]);
    part.level_of = i;
    part.placements.clear();
    part.poses.clear();
    part.nodes.clear();
    part.carriers.clear();
    part.name.clear();
    for (Face_group& group : part.groups) {
      if (group.material) *group.material += first_material;
    }
  }
}

}  // namespace

Scene joined_levels(const std::vector<Level>& levels) {
  assert(!levels.empty());
  std::vector<Index> order = all_indices(levels.size());
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return levels[a].scene.faces() > levels[b].scene.faces();
  });
  // Levels replace each other node by node, so if one has merged its meshes, all must.
  const bool merges = std::any_of(levels.begin(), levels.end(), [](const Level& level) {
    return data_of(level.scene).is_merged;
  });
  const auto in_common_form = [&](Scene scene) {
    if (merges) merge_rigid_groups(data_of(scene));
    return scene;
  };
  Scene all = in_common_form(levels[order[0]].scene);
  double coverage = 1;
  for (std::size_t i = 1; i < order.size(); ++i) {
    append_level(data_of(all), data_of(in_common_form(levels[order[i]].scene)));
    data_of(all).screen_coverages.push_back(
        coverage = std::min(0.99 * coverage, levels[order[i]].screen_coverage));
  }
  data_of(all).screen_coverages.push_back(0);
  return all;
}

}  // namespace whittle::internal
