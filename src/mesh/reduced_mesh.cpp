// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/reduced_mesh.h"

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "support/select.h"

namespace whittle::internal {

Indexed_mesh split_at_seams(Wedge_mesh mesh) {
  Indexed_mesh result{std::move(mesh.positions), std::move(mesh.triangles),
                      std::move(mesh.attributes)};
  if (result.attributes.empty()) return result;
  std::vector<Index> vertex_of(row_count(result.attributes[0]));
  for (std::size_t f = 0; f < mesh.wedges.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) vertex_of[mesh.wedges[f][k]] = result.triangles[f][k];
  }
  result.positions = select(result.positions, vertex_of);
  result.triangles = std::move(mesh.wedges);
  return result;
}

Reduced_mesh unreduced(const Wedge_mesh& mesh) {
  return {mesh, all_indices(mesh.positions.size()), all_indices(mesh.triangles.size())};
}

Reduced_mesh with_faces(const Reduced_mesh& whole, const std::vector<Index>& faces) {
  const Wedge_mesh& from = whole.mesh;
  Reduced_mesh result{{{},
                       select(from.triangles, faces),
                       select(from.wedges, faces),
                       {},
                       select(from.face_groups, faces),
                       {},
                       from.position_type},
                      {},
                      select(whole.source_face, faces)};
  const std::vector<Index> vertices = renumber(result.mesh.triangles, from.positions.size());
  result.mesh.positions = select(from.positions, vertices);
  result.mesh.cad_faces = select(from.cad_faces, faces);
  result.mesh.locked = select(from.locked, vertices);
  result.source_vertex = select(whole.source_vertex, vertices);
  if (!from.attributes.empty())
    result.mesh.attributes =
        select_rows(from.attributes, renumber(result.mesh.wedges, row_count(from.attributes[0])));
  return result;
}

void trace_sources(Reduced_mesh& later, const Reduced_mesh& earlier) {
  for (Index& v : later.source_vertex) v = v == no_index ? v : earlier.source_vertex[v];
  for (Index& f : later.source_face) f = earlier.source_face[f];
}

double model_size_of(const Wedge_mesh& mesh) {
  const double size = bounding_box(mesh.positions, mesh.triangles).longest_side();
  return size > 0 ? size : 1;
}

}  // namespace whittle::internal
