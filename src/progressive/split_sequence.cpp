// SPDX-License-Identifier: GPL-3.0-or-later
#include "progressive/split_sequence.h"

#include "mesh/attribute_table.h"
#include "mesh/normals.h"
#include "support/select.h"

namespace whittle::internal {

Scene_data Split_sequence::scene(const std::vector<Triangle>& state, std::vector<Index> present,
                                 std::vector<Index>* wedges) const {
  Scene_data result = frame;
  Indexed_mesh& mesh = result.parts[0].mesh;
  if (!input_face.empty())
    std::sort(present.begin(), present.end(),
              [&](Index a, Index b) { return input_face[a] < input_face[b]; });
  mesh.triangles = select(state, present);
  mesh.face_groups = select(mesh.face_groups, present);
  mesh.face_attributes = select_rows(mesh.face_attributes, present);
  const auto for_each_index = [&](const auto& visit) {
    for (Triangle& t : mesh.triangles) std::for_each(t.begin(), t.end(), visit);
    for (auto& line : mesh.lines) std::for_each(line.begin(), line.end(), visit);
    std::for_each(mesh.points.begin(), mesh.points.end(), visit);
  };
  std::vector<Index> used;
  std::vector<Index> number(node_of_wedge.size(), no_index);
  for_each_index([&](Index w) {
    if (number[w] == no_index) used.push_back(w);
    number[w] = 0;
  });
  if (!input_vertex.empty())
    std::stable_sort(used.begin(), used.end(),
                     [&](Index a, Index b) { return input_vertex[a] < input_vertex[b]; });
  for (Index v = 0; v < used.size(); ++v) {
    number[used[v]] = v;
    mesh.positions.push_back(position(used[v]));
  }
  for_each_index([&](Index& w) { w = number[w]; });
  mesh.attributes = select_rows(attributes, used);
  if (present.size() < faces.size()) {
    const std::vector<Index> sources = fill_facet_normals(mesh);
    if (!sources.empty()) used = select(used, sources);
  }
  if (wedges != nullptr) *wedges = std::move(used);
  return result;
}

}  // namespace whittle::internal
