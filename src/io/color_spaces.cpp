// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/color_spaces.h"

#include "image/bitmap.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

Rgba factor_of(const Face_group& group, const std::vector<Material>& materials) {
  return group.material ? materials[*group.material].base_color : Rgba{1, 1, 1, 1};
}

Attribute* first_colors(std::vector<Attribute>& attributes) {
  const Attribute* found = find_attribute(attributes, Attribute_kind::color);
  return found == nullptr ? nullptr
                          : &attributes[static_cast<std::size_t>(found - attributes.data())];
}

}  // namespace

bool needs_conversion(const Scene_data& scene, Color_space space) {
  return scene.color_space != Color_space::unknown && scene.color_space != space &&
         std::any_of(scene.parts.begin(), scene.parts.end(), [](const Part& part) {
           return find_attribute(part.mesh.attributes, Attribute_kind::color) != nullptr ||
                  find_attribute(part.mesh.face_attributes, Attribute_kind::color) != nullptr;
         });
}

void convert_colors(Scene_data& scene, Color_space space) {
  if (!needs_conversion(scene, space)) return;
  scene.color_space = space;
  for (Part& part : scene.parts) {
    for (auto* attributes : {&part.mesh.attributes, &part.mesh.face_attributes}) {
      for (Attribute& attribute : *attributes) {
        if (attribute.kind != Attribute_kind::color) continue;
        for (std::size_t i = 0; i < attribute.values.size(); ++i) {
          if (i % attribute.width < 3)
            attribute.values[i] =
                (space == Color_space::linear ? to_linear : to_srgb)(attribute.values[i]);
        }
        // Bytes suit sRGB, and would band the dark shades of linear light.
        if (space == Color_space::srgb || attribute.type == Scalar_type::uint8)
          attribute.type = space == Color_space::srgb ? Scalar_type::uint8 : Scalar_type::uint16;
      }
    }
  }
}

bool has_color_factors(const Part& part, const std::vector<Material>& materials) {
  return std::any_of(part.groups.begin(), part.groups.end(), [&](const Face_group& group) {
    const Rgba factor = factor_of(group, materials);
    return std::min({factor[0], factor[1], factor[2]}) < 1;
  });
}

void paint_color_factors(Part& part, const std::vector<Material>& materials) {
  Indexed_mesh& mesh = part.mesh;
  const bool on_vertices =
      first_colors(mesh.attributes) != nullptr ||
      (part.groups.size() == 1 && first_colors(mesh.face_attributes) == nullptr);
  std::vector<Index> face_of_row = all_indices(mesh.triangles.size());
  if (on_vertices) {
    std::vector<std::uint64_t> keys(3 * mesh.triangles.size());
    for (std::size_t corner = 0; corner < keys.size(); ++corner)
      keys[corner] = part.group_index(corner / 3);
    face_of_row = split_vertices(mesh, keys);
    for (Index& corner : face_of_row) corner = corner == no_index ? 0 : corner / 3;
  }
  std::vector<Attribute>& attributes = on_vertices ? mesh.attributes : mesh.face_attributes;
  if (first_colors(attributes) == nullptr)
    attributes.push_back({"color", Attribute_kind::color, 3,
                          std::vector<double>(3 * face_of_row.size(), 1), std::nullopt,
                          Scalar_type::uint8});
  Attribute& colors = *first_colors(attributes);
  for (std::size_t row = 0; row < face_of_row.size(); ++row) {
    const Rgba factor = factor_of(part.group_of(face_of_row[row]), materials);
    double* color = &colors.values[row * colors.width];
    for (std::size_t c = 0; c < 3; ++c) color[c] = to_srgb(to_linear(color[c]) * factor[c]);
  }
}

}  // namespace whittle::internal
