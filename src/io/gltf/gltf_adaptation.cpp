// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_adaptation.h"

#include <map>

#include "geometry/triangle.h"
#include "io/gltf/gltf_mesh_writer.h"
#include "io/gltf/gltf_primitive.h"
#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"

namespace whittle::internal {
namespace {

/// Faces of one smoothing group share angle-weighted normals. The others stay without any.
void shade_smoothing_groups(Part& part) {
  const auto smooths = [](const Face_group& group) { return group.smoothing != 0; };
  if (std::none_of(part.groups.begin(), part.groups.end(), smooths)) return;
  Indexed_mesh& mesh = part.mesh;
  const Welding welding = weld_vertices(mesh, 0.0);
  std::map<std::pair<Index, std::uint32_t>, Vec3> sums;
  const auto sum_at = [&](std::size_t f, std::size_t k) -> Vec3& {
    return sums[{welding(mesh.triangles[f][k]), part.group_of(f).smoothing}];
  };
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const Corners corners = corners_of(mesh.positions, mesh.triangles[f]);
    for (std::size_t k = 0; k < 3; ++k)
      sum_at(f, k) += angles_of(corners)[k] * normalized(area_normal(corners));
  }
  const Attribute* given = find_attribute(mesh.attributes, Attribute_kind::normal);
  std::vector<double> values;
  for (std::size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner) {
    Vec3 normal = normalized(sum_at(corner / 3, corner % 3));
    if (given != nullptr && !smooths(part.group_of(corner / 3)))
      std::copy_n(row_of(*given, mesh.triangles[corner / 3][corner % 3]), 3, normal.begin());
    values.insert(values.end(), normal.begin(), normal.end());
  }
  if (given != nullptr)
    mesh.attributes.erase(mesh.attributes.begin() + (given - mesh.attributes.data()));
  add_corner_attribute(mesh, {"normal", Attribute_kind::normal, 3, {}}, values);
  for (Face_group& group : part.groups) {
    if (smooths(group)) group.mark_present("normal");
  }
}

/// Whether it lists vertices, edges or faces, or identifies features by the vertices' numbers.
bool refers_to_elements(const Json& settings) {
  const Json& ids = member(settings, "featureIds");
  return settings.contains("indices") || settings.contains("visibility") ||
         settings.contains("manifoldPrimitive") ||
         std::any_of(ids.begin(), ids.end(), [](const Json& id) {
           return !id.contains("attribute") && !id.contains("texture");
         });
}

}  // namespace

void adapt_to_gltf(Part& part, const Sink& sink) {
  shade_smoothing_groups(part);
  Indexed_mesh& mesh = part.mesh;
  for (const Attribute& attribute : mesh.face_attributes) {
    if (is_cad_face(attribute)) continue;
    if (attribute.kind != Attribute_kind::color ||
        find_attribute(mesh.attributes, Attribute_kind::color) != nullptr) {
      sink.drop("the face attribute " + in_quotes(attribute.name));
      continue;
    }
    add_to_corners(mesh, attribute);
  }
  for (const Attribute& attribute : mesh.attributes) {
    if (!fits_gltf(attribute)) sink.drop("the attribute " + in_quotes(attribute.name));
  }
  const auto textured = [&](const Face_group& group) {
    return group.material && !sink.scene.materials[*group.material].textures.empty();
  };
  if (std::none_of(part.groups.begin(), part.groups.end(), textured)) return;
  if (find_attribute(mesh.attributes, Attribute_kind::texcoord) == nullptr)
    mesh.attributes.push_back(
        {"texcoord", Attribute_kind::texcoord, 2, std::vector<double>(2 * mesh.positions.size())});
  for (Face_group& group : part.groups) {
    if (textured(group)) group.mark_present("texcoord");
  }
}

std::vector<std::string> drop_outdated_extensions(Json& object) {
  std::vector<std::string> names;
  if (!member(object, "extensions").is_object()) return names;
  for (const auto& item : object["extensions"].items()) {
    if (refers_to_elements(item.value())) names.push_back(item.key());
  }
  for (const std::string& name : names) object["extensions"].erase(name);
  object["extensions"].erase(draco_extension);
  if (object["extensions"].empty()) object.erase("extensions");
  return names;
}

}  // namespace whittle::internal
