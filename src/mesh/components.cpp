// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/components.h"

#include <map>

#include "geometry/vec3.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"
#include "support/disjoint_sets.h"

namespace whittle::internal {

std::vector<Index> connected_pieces(const std::vector<Triangle>& triangles, std::size_t count) {
  Disjoint_sets sets(count);
  for (const Triangle& t : triangles) {
    sets.unite(t[0], t[1]);
    sets.unite(t[0], t[2]);
  }
  std::vector<Index> pieces;
  pieces.reserve(triangles.size());
  for (const Triangle& t : triangles) pieces.push_back(sets.find(t[0]));
  return pieces;
}

std::size_t drop_small_components(Indexed_mesh& mesh, double size) {
  const Welding welding = weld_vertices(mesh, std::nullopt);
  std::vector<Triangle> welded = mesh.triangles;
  for (Triangle& t : welded) t = welding(t);
  const std::vector<Index> piece_of = connected_pieces(welded, mesh.positions.size());
  std::map<Index, Box> boxes;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    for (const Index v : mesh.triangles[f]) boxes[piece_of[f]].add(mesh.positions[v]);
  }
  double largest = 0;
  for (const auto& [piece, box] : boxes) largest = std::max(largest, box.diagonal());
  const auto is_small = [&](const Box& box) { return box.diagonal() < std::min(size, largest); };
  std::vector<Index> kept;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    if (!is_small(boxes[piece_of[f]])) kept.push_back(f);
  }
  if (kept.size() == mesh.triangles.size()) return 0;
  keep_faces(mesh, kept);
  drop_unused_vertices(mesh);
  return static_cast<std::size_t>(std::count_if(
      boxes.begin(), boxes.end(), [&](const auto& entry) { return is_small(entry.second); }));
}

}  // namespace whittle::internal
