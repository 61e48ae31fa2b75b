// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/udim.h"

#include "io/input_file.h"
#include "io/obj/mtl.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"

namespace whittle::internal {
namespace {

constexpr std::string_view udim_token = "<udim>";
constexpr Index first_udim = 1001;
constexpr Index udim_columns = 10;
constexpr Index udim_rows = 100;

}  // namespace

bool Udim_sets::names_a_set(std::string_view reference) {
  return lower_case(reference).find(udim_token) != std::string::npos;
}

std::string Udim_sets::Set::reference_of(Index square) const {
  return std::string(reference).replace(lower_case(reference).find(udim_token), udim_token.size(),
                                        std::to_string(first_udim + square));
}

void Udim_sets::add(Index material, const Texture& texture, const Source& library,
                    std::string_view reference) {
  sets_[material].push_back({texture, library.path, library.mapping, std::string(reference)});
}

Index Udim_sets::material_of(Index material, Index square, Scene_data& scene) {
  const auto [entry, is_new] =
      materials_.try_emplace({material, square}, static_cast<Index>(scene.materials.size()));
  if (!is_new) return entry->second;
  Material own = scene.materials[material];
  own.name += fmt::format("_{}", first_udim + square);
  for (const Set& set : sets_.at(material)) {
    Texture texture = set.texture;
    texture.wrap = {Wrap::clamp, Wrap::clamp};
    const Source library{set.library, {}, {}, set.mapping};
    add_mtl_texture(own, texture, library, set.reference_of(square), scene);
  }
  scene.materials.push_back(std::move(own));
  return entry->second;
}

void Udim_sets::add_all(Scene_data& scene) {
  for (const auto& [material, sets] : sets_) {
    for (Index square = 0; square < udim_columns * udim_rows; ++square) {
      if (find_referenced_file(sets[0].library.parent_path(), sets[0].reference_of(square)))
        material_of(material, square, scene);
    }
  }
}

void Udim_sets::split(Part& part, Scene_data& scene) {
  Indexed_mesh& mesh = part.mesh;
  const Attribute* texcoords = find_texcoords(mesh.attributes, 0);
  if (sets_.empty() || texcoords == nullptr) return;
  mesh.face_groups.resize(mesh.triangles.size());
  std::map<std::pair<Index, Index>, Index> groups;
  std::vector<std::uint64_t> squares(3 * mesh.triangles.size());
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    Face_group group = part.group_of(f);
    if (!group.material || sets_.count(*group.material) == 0) continue;
    const auto cell = [&](std::size_t d, Index cells) {
      double sum = 0;
      for (const Index v : mesh.triangles[f]) sum += row_of(*texcoords, v)[d];
      return static_cast<Index>(std::clamp(sum / 3, 0.0, cells - 1.0));
    };
    const Index square = cell(0, udim_columns) + udim_columns * cell(1, udim_rows);
    std::fill_n(&squares[3 * f], 3, square);
    const auto [entry, is_new] =
        groups.try_emplace({mesh.face_groups[f], square}, static_cast<Index>(part.groups.size()));
    mesh.face_groups[f] = entry->second;
    if (!is_new) continue;
    group.material = material_of(*group.material, square, scene);
    part.groups.push_back(std::move(group));
  }
  const auto set = static_cast<std::size_t>(texcoords - mesh.attributes.data());
  const std::vector<Index> corners = split_vertices(mesh, squares);
  for (std::size_t v = 0; v < corners.size(); ++v) {
    const std::uint64_t square = corners[v] == no_index ? 0 : squares[corners[v]];
    const std::uint64_t row = square / udim_columns;
    mesh.attributes[set].values[2 * v] -= static_cast<double>(square % udim_columns);
    mesh.attributes[set].values[2 * v + 1] -= static_cast<double>(row);
  }
}

}  // namespace whittle::internal
