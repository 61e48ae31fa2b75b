// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/scene_data.h"

#include <fmt/format.h>

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

void widen(Attribute& attribute, std::size_t width) {
  if (width <= attribute.width) return;
  std::vector<double> values(row_count(attribute) * width, filler_for(attribute));
  for (std::size_t i = 0; i < row_count(attribute); ++i)
    std::copy_n(row_of(attribute, i), attribute.width, &values[i * width]);
  attribute.values = std::move(values);
  attribute.width = width;
}

auto find_named(std::vector<Attribute>& attributes, const std::string& name) {
  return std::find_if(attributes.begin(), attributes.end(),
                      [&](const Attribute& a) { return a.name == name; });
}

void append_rows(std::vector<Attribute>& target, std::size_t target_rows,
                 std::vector<Attribute> source, std::size_t source_rows) {
  for (Attribute& added : source) {
    auto same = find_named(target, added.name);
    if (same == target.end()) {
      same = target.insert(same, header_of(added));
      same->values.assign(target_rows * added.width, filler_for(added));
    }
    widen(*same, added.width);
    widen(added, same->width);
    if (same->type != added.type) same->type = Scalar_type::float32;
    same->values.insert(same->values.end(), added.values.begin(), added.values.end());
  }
  for (Attribute& attribute : target)
    attribute.values.resize((target_rows + source_rows) * attribute.width, filler_for(attribute));
}

void append_groups(Part& target, const Part& source) {
  const auto lacks = [](const Indexed_mesh& mesh, const Attribute& attribute) {
    return std::none_of(mesh.attributes.begin(), mesh.attributes.end(),
                        [&](const Attribute& a) { return a.name == attribute.name; });
  };
  const auto first = static_cast<Index>(target.groups.size());
  for (const Attribute& attribute : source.mesh.attributes) {
    for (Index g = 0; lacks(target.mesh, attribute) && g < first; ++g)
      target.groups[g].absent.push_back(attribute.name);
  }
  for (Face_group group : source.groups) {
    for (const Attribute& attribute : target.mesh.attributes) {
      if (lacks(source.mesh, attribute)) group.absent.push_back(attribute.name);
    }
    target.groups.push_back(std::move(group));
  }
  for (std::size_t f = 0; f < source.mesh.triangles.size(); ++f)
    target.mesh.face_groups.push_back(first + source.group_index(f));
}

}  // namespace

void append_part(Part& target, const Part& source, const Transform& placement, const Pose* pose) {
  Indexed_mesh& to = target.mesh;
  const Indexed_mesh& from = source.mesh;
  const auto base = static_cast<Index>(to.positions.size());
  append_groups(target, source);
  std::vector<Attribute> attributes = from.attributes;
  const Vertex_maps maps(from.attributes, pose, placement);
  for (Index v = 0; v < from.positions.size(); ++v) {
    const Transform map = maps(v);
    to.positions.push_back(map.point(from.positions[v]));
    map_directions(attributes, v, map);
  }
  append_rows(to.attributes, base, std::move(attributes), from.positions.size());
  append_rows(to.face_attributes, to.triangles.size(), from.face_attributes, from.triangles.size());

  const std::size_t second = placement.determinant() < 0 ? 2 : 1;
  for (const Triangle& t : from.triangles)
    to.triangles.push_back({base + t[0], base + t[second], base + t[3 - second]});
  for (const auto& line : from.lines) to.lines.push_back({base + line[0], base + line[1]});
  for (const Index v : from.points) to.points.push_back(base + v);
  const bool stays_float = from.position_type == Scalar_type::float32 && maps.is_identity() &&
                           (base == 0 || to.position_type == Scalar_type::float32);
  to.position_type = stays_float ? Scalar_type::float32 : Scalar_type::float64;
}

std::vector<std::vector<Index>> Part::faces_of_groups() const {
  std::vector<std::vector<Index>> faces(groups.size());
  for (Index f = 0; f < mesh.triangles.size(); ++f) faces[group_index(f)].push_back(f);
  return faces;
}

void Part::name_groups() {
  for (const Index group : mesh.face_groups) {
    if (group >= std::max<std::size_t>(mesh.face_groups.size(), 65536))
      throw Input_error(
          fmt::format("face group {} is too high; number the groups from zero", group));
    groups.resize(std::max<std::size_t>(groups.size(), group + 1));
  }
  for (std::size_t g = 0; groups.size() > 1 && g < groups.size(); ++g)
    groups[g].name = fmt::format("group_{}", g);
}

double Part::largest_scale() const {
  double scale = animated_scale;
  for (const Transform& placement : placements) scale = std::max(scale, placement.stretch());
  return scale > 0 ? scale : 1;
}

std::size_t Scene_data::faces() const {
  std::size_t count = 0;
  for (const Part& part : parts) count += part.mesh.triangles.size() * part.placements.size();
  return count;
}

bool Material::is_blended() const {
  if (gltf_index) return blends;
  return blends || base_color[3] < 1 ||
         std::any_of(textures.begin(), textures.end(), [](const Texture& texture) {
           return texture.statement.rfind("map_d", 0) == 0;
         });
}

std::vector<Box> Part::drawn_boxes() const {
  if (placements.empty()) return {};
  const Box stored = bounding_box(mesh.positions, mesh.triangles);
  std::vector<bool> used;
  std::vector<Box> boxes;
  for (std::size_t i = 0; i < placements.size(); ++i) {
    const auto is_along_an_axis = [](const Vec3& a) {
      return std::count(a.begin(), a.end(), 0.0) >= 2;
    };
    if (pose(i) == nullptr &&
        std::all_of(placements[i].axes.begin(), placements[i].axes.end(), is_along_an_axis) &&
        placements[i].is_invertible()) {
      boxes.push_back(placements[i].box(stored));
      continue;
    }
    if (used.empty()) {
      used.resize(mesh.positions.size());
      for (const Triangle& t : mesh.triangles) used[t[0]] = used[t[1]] = used[t[2]] = true;
    }
    const Vertex_maps maps = drawn(i);
    Box& box = boxes.emplace_back();
    for (Index v = 0; v < used.size(); ++v) {
      if (used[v]) box.add((pose(i) == nullptr ? placements[i] : maps(v)).point(mesh.positions[v]));
    }
  }
  return boxes;
}

Box Scene_data::bounding_box() const {
  Box box;
  for (const Part& part : parts) {
    for (const Box& drawn : part.drawn_boxes()) box.add(drawn);
  }
  return box;
}

void flatten(Scene_data& scene) {
  Part flat = Flat_scene(scene).part();
  scene.parts = {std::move(flat)};
  scene.gltf = nullptr;
  for (Material& material : scene.materials) material.gltf_index.reset();
}

Flat_scene::Flat_scene(const Scene_data& scene) : part_(&joined_) {
  if (scene.is_one_mesh()) {
    part_ = scene.parts.data();
    return;
  }
  if (scene.faces() > max_faces)
    throw Input_error(fmt::format("its instances draw {} faces, and one mesh can have at most {}",
                                  scene.faces(), max_faces));
  joined_.groups.clear();
  for (const Part& part : scene.parts) {
    for (std::size_t i = 0; i < part.placements.size(); ++i) {
      append_part(joined_, part, part.placements[i], part.pose(i));
      if (part.nodes.empty() || scene.nodes[part.nodes[i]].name.empty()) continue;
      for (std::size_t g = 1; g <= part.groups.size(); ++g) {
        // One of a part's several solids keeps its own name.
        std::string& object = joined_.groups[joined_.groups.size() - g].object;
        if (!scene.tessellation || object == part.name) object = scene.nodes[part.nodes[i]].name;
      }
    }
  }
}

}  // namespace whittle::internal
