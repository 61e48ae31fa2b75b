// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/texture_areas.h"

#include "mesh/attribute_table.h"

namespace whittle::internal {

const Texture* main_texture(const Material& material) {
  const Texture* base = material.texture(Texture_role::base_color);
  return base != nullptr || material.textures.empty() ? base : material.textures.data();
}

double texture_area(const Indexed_mesh& mesh, std::size_t face, const Texture& texture) {
  const Attribute* uv = find_texcoords(mesh.attributes, texture.set);
  if (uv == nullptr) return 0;
  const Triangle& t = mesh.triangles[face];
  const double scale = cross(texture.mapping.axes[0], texture.mapping.axes[1])[2];
  return std::abs(scale * signed_area(row_of(*uv, t[0]), row_of(*uv, t[1]), row_of(*uv, t[2]))) / 2;
}

void add_texture_areas(const Part& part, const std::vector<Material>& materials,
                       std::vector<double>& sums) {
  sums.resize(materials.size());
  for (std::size_t f = 0; f < part.mesh.triangles.size(); ++f) {
    const std::optional<Index> material = part.group_of(f).material;
    if (const Texture* texture = material ? main_texture(materials[*material]) : nullptr)
      sums[*material] += texture_area(part.mesh, f, *texture);
  }
}

}  // namespace whittle::internal
