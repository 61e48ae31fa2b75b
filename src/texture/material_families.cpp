// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/material_families.h"

#include <map>

#include "scene/material_keys.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// What is drawn with each material.
std::vector<double> material_areas(const Scene_data& scene) {
  std::vector<double> areas(scene.materials.size(), -1);
  for (const Part& part : scene.parts) {
    for (std::size_t f = 0; f < part.mesh.triangles.size() && !part.placements.empty(); ++f) {
      double& own = areas[part.group_of(f).material.value_or(0)];
      own = std::max(own, 0.0) + area(corners_of(part.mesh.positions, part.mesh.triangles[f])) *
                                     square(part.placements[0].stretch());
    }
  }
  return areas;
}

Folded_factors fold_into(Material& head, const std::vector<Material>& members) {
  Folded_factors folded;
  const auto need = [&](const Texture& texture) {
    if (std::none_of(head.textures.begin(), head.textures.end(),
                     [&](const Texture& own) { return purpose_of(own) == purpose_of(texture); }))
      head.textures.push_back(texture);
  };
  for (const Material& member : members) {
    folded.base_color |= member.base_color != head.base_color;
    folded.metallic_roughness |=
        member.metallic != head.metallic || member.roughness != head.roughness;
    folded.emissive |= member.emissive != head.emissive;
    for (const Texture& texture : member.textures) {
      if (texture.role != Texture_role::other || member.traits == head.traits) need(texture);
    }
  }
  if (folded.base_color) {
    // Only a factor says that a material which is not glTF's is blended.
    const double alpha = head.gltf_index || head.blends ? 1 : head.base_color[3];
    head.base_color = {1, 1, 1, alpha};
    head.statements.erase(
        std::remove_if(head.statements.begin(), head.statements.end(), states_a_factor),
        head.statements.end());
    if (!head.statements.empty()) head.statements.emplace_back("Kd 1 1 1");
    need({Texture_role::base_color});
  }
  if (folded.metallic_roughness) {
    head.metallic = head.roughness = 1;
    need({Texture_role::metallic_roughness});
  }
  if (folded.emissive) {
    head.emissive = {1, 1, 1};
    need({Texture_role::emissive});
  }
  return folded;
}

void join_groups(Part& part, const std::vector<Index>& head_of) {
  std::map<std::pair<Index, std::vector<std::string>>, Index> firsts;
  std::vector<Index> first_like;
  for (Face_group& group : part.groups) {
    group.material = head_of[group.material.value_or(0)];
    first_like.push_back(
        firsts.try_emplace({*group.material, group.absent}, static_cast<Index>(first_like.size()))
            .first->second);
  }
  for (Index& group : part.mesh.face_groups) group = first_like[group];
}

}  // namespace

std::vector<Folded_factors> join_materials(Scene_data& scene, bool all,
                                           std::vector<std::string>& warnings) {
  const std::vector<double> areas = material_areas(scene);
  std::map<std::string, std::vector<Index>> families;
  for (Index m = 0; m < areas.size(); ++m) {
    // A proxy's texture also shows the materials that have no face of their own left.
    if (areas[m] >= 0 || all) families[all ? "" : family_key(scene.materials[m])].push_back(m);
  }
  std::vector<Index> head_of = all_indices(areas.size());
  std::vector<Folded_factors> folded(areas.size());
  for (const auto& [name, numbers] : families) {
    const Index head = *std::max_element(numbers.begin(), numbers.end(),
                                         [&](Index a, Index b) { return areas[a] < areas[b]; });
    const std::vector<Material> members = select(scene.materials, numbers);
    if (std::any_of(members.begin(), members.end(), [&](const Material& m) {
          return family_key(m) != family_key(scene.materials[head]);
        }))
      warnings.push_back("the one material has the settings of '" + scene.materials[head].name +
                         "', such as its transparency, and not those of the others");
    const Folded_factors own = fold_into(scene.materials[head], members);
    for (const Index m : numbers) {
      head_of[m] = head;
      folded[m] = own;
    }
  }
  for (Part& part : scene.parts) {
    if (!part.placements.empty() && !part.mesh.triangles.empty()) join_groups(part, head_of);
  }
  return folded;
}

}  // namespace whittle::internal
