// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/texture_mappings.h"

#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"

namespace whittle::internal {
namespace {

/// Null unless the material has such a base texture.
const Texture* turned_texture(const Material& material) {
  const Texture* base = material.texture(Texture_role::base_color);
  const bool is_turned =
      base != nullptr && base->mapping.is_invertible() &&
      (base->set != 0 || base->mapping.axes[0][1] != 0 || base->mapping.axes[1][0] != 0);
  return is_turned ? base : nullptr;
}

void apply_to_part(Part& part, const std::vector<Material>& materials) {
  Indexed_mesh& mesh = part.mesh;
  std::vector<std::uint64_t> groups(3 * mesh.triangles.size());
  for (std::size_t corner = 0; corner < groups.size(); ++corner)
    groups[corner] = part.group_index(corner / 3);
  const std::vector<Index> corners = split_vertices(mesh, groups);
  const Attribute* first_set = find_texcoords(mesh.attributes, 0);
  if (first_set == nullptr) return;
  std::vector<double>& values =
      mesh.attributes[static_cast<std::size_t>(first_set - mesh.attributes.data())].values;
  for (std::size_t v = 0; v < corners.size(); ++v) {
    if (corners[v] == no_index) continue;
    const std::optional<Index> material = part.group_of(corners[v] / 3).material;
    const Texture* texture = material ? turned_texture(materials[*material]) : nullptr;
    const Attribute* set =
        texture != nullptr ? find_texcoords(mesh.attributes, texture->set) : nullptr;
    if (set == nullptr) continue;
    const Vec3 mapped = texture->mapping.point({row_of(*set, v)[0], row_of(*set, v)[1], 0});
    std::copy_n(mapped.begin(), 2, &values[2 * v]);
  }
}

}  // namespace

bool has_turned_textures(const Scene_data& scene) {
  return std::any_of(scene.materials.begin(), scene.materials.end(),
                     [](const Material& material) { return turned_texture(material) != nullptr; });
}

void apply_texture_mappings(Scene_data& scene) {
  if (!has_turned_textures(scene)) return;
  for (Part& part : scene.parts) apply_to_part(part, scene.materials);
  for (Material& material : scene.materials) {
    if (turned_texture(material) == nullptr) continue;
    const Texture base = *turned_texture(material);
    for (Texture& texture : material.textures) {
      // One on the old first set has lost its coordinates, and is named as left out.
      const bool follows = texture.set == base.set;
      texture.set = follows ? 0 : std::max<std::size_t>(texture.set, 1);
      if (follows)
        texture.mapping = texture.mapping == base.mapping
                              ? Transform{}
                              : texture.mapping.after(base.mapping.inverse());
    }
  }
}

}  // namespace whittle::internal
