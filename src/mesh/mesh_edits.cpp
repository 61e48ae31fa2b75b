// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/mesh_edits.h"

#include <cstring>
#include <map>

#include "mesh/attribute_table.h"
#include "support/hash.h"
#include "support/select.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

void keep_faces(Indexed_mesh& mesh, const std::vector<Index>& faces) {
  mesh.triangles = select(mesh.triangles, faces);
  mesh.face_groups = select(mesh.face_groups, faces);
  mesh.face_attributes = select_rows(mesh.face_attributes, faces);
}

Indexed_mesh sub_mesh(const Indexed_mesh& mesh, const std::vector<Index>& faces) {
  std::vector<Triangle> triangles = select(mesh.triangles, faces);
  const std::vector<Index> vertices = renumber_in_order(triangles);
  Indexed_mesh result{select(mesh.positions, vertices), std::move(triangles),
                      select_rows(mesh.attributes, vertices), select(mesh.face_groups, faces),
                      select_rows(mesh.face_attributes, faces)};
  result.position_type = mesh.position_type;
  return result;
}

void merge_vertices(Indexed_mesh& mesh, const std::vector<Index>& leader) {
  assert(leader.size() == mesh.positions.size());
  std::vector<Index> kept;
  std::vector<Index> number(leader.size());
  for (Index v = 0; v < leader.size(); ++v) {
    number[v] = static_cast<Index>(kept.size());
    if (leader[v] == v) kept.push_back(v);
  }
  const auto renumber = [&](auto& indices) {
    for (Index& v : indices) v = number[leader[v]];
  };
  for (Triangle& t : mesh.triangles) renumber(t);
  for (auto& line : mesh.lines) renumber(line);
  renumber(mesh.points);
  mesh.positions = select(mesh.positions, kept);
  mesh.attributes = select_rows(mesh.attributes, kept);
}

std::vector<bool> vertices_in_use(const Indexed_mesh& mesh) {
  std::vector<std::uint8_t> used(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) used[t[0]] = used[t[1]] = used[t[2]] = 1;
  for (const auto& line : mesh.lines) used[line[0]] = used[line[1]] = 1;
  for (const Index v : mesh.points) used[v] = 1;
  return {used.begin(), used.end()};
}

void drop_unused_vertices(Indexed_mesh& mesh) {
  const std::vector<bool> used = vertices_in_use(mesh);
  std::vector<Index> leader(used.size());
  for (Index v = 0; v < used.size(); ++v) leader[v] = used[v] ? v : no_index;
  merge_vertices(mesh, leader);
}

std::vector<Index> split_vertices(Indexed_mesh& mesh, const std::vector<std::uint64_t>& keys) {
  assert(keys.size() == 3 * mesh.triangles.size());
  std::vector<Index> corner_of(mesh.positions.size(), no_index);
  std::vector<Index> sources = all_indices(mesh.positions.size());
  std::map<std::pair<Index, std::uint64_t>, Index> copies;
  for (Index corner = 0; corner < keys.size(); ++corner) {
    Index& v = mesh.triangles[corner / 3][corner % 3];
    if (corner_of[v] == no_index) corner_of[v] = corner;
    if (keys[corner_of[v]] == keys[corner]) continue;
    const auto [copy, is_new] =
        copies.try_emplace({v, keys[corner]}, static_cast<Index>(sources.size()));
    if (is_new) {
      sources.push_back(v);
      corner_of.push_back(corner);
    }
    v = copy->second;
  }
  mesh.positions = select(mesh.positions, sources);
  mesh.attributes = select_rows(mesh.attributes, sources);
  return corner_of;
}

void add_corner_attribute(Indexed_mesh& mesh, Attribute header, const std::vector<double>& values) {
  std::vector<std::uint64_t> keys(3 * mesh.triangles.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    keys[i / header.width] = scramble(keys[i / header.width] ^ bits_of(values[i])) + 1;
  }
  const std::vector<Index> corner_of = split_vertices(mesh, keys);
  header.values.assign(corner_of.size() * header.width, 0.0);
  for (std::size_t v = 0; v < corner_of.size(); ++v) {
    if (corner_of[v] != no_index)
      std::copy_n(&values[corner_of[v] * header.width], header.width,
                  &header.values[v * header.width]);
  }
  mesh.attributes.push_back(std::move(header));
}

void add_to_corners(Indexed_mesh& mesh, const Attribute& of_faces) {
  std::vector<double> values;
  for (std::size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner)
    values.insert(values.end(), row_of(of_faces, corner / 3), row_of(of_faces, corner / 3 + 1));
  add_corner_attribute(mesh, header_of(of_faces), values);
}

}  // namespace whittle::internal
