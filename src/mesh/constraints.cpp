// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/constraints.h"

#include <map>

#include "geometry/triangle.h"
#include "mesh/adjacency.h"

namespace whittle::internal {

namespace {

void lock_border(Wedge_mesh& mesh) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());

  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    if (!adjacency.is_first(h)) continue;
    Halfedge other = adjacency.around(h);
    while (other != h && adjacency.apex(other) == adjacency.apex(h))
      other = adjacency.around(other);
    if (other == h) mesh.locked[adjacency.source(h)] = mesh.locked[adjacency.target(h)] = true;
  }
}

void add_feature_edges(Wedge_mesh& mesh, const Constraints& constraints) {
  std::map<std::uint64_t, bool> found;
  for (const auto& [a, b] : constraints.feature_edges) found[edge_key(a, b)] = false;
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  const auto normal = [&](Halfedge h) {
    return normalized(area_normal(corners_of(mesh.positions, mesh.triangles[h / 3])));
  };
  const auto bends = [&](Halfedge h) {
    const Halfedge other = adjacency.opposite(h);
    return constraints.feature_angle && other != no_index && normal(h) != Vec3{} &&
           normal(other) != Vec3{} &&
           dot(normal(h), normal(other)) < std::cos(*constraints.feature_angle) - 1e-12;
  };
  mesh.anchored.resize(mesh.positions.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    if (!adjacency.is_first(h)) continue;
    const auto listed = found.find(edge_key(adjacency.source(h), adjacency.target(h)));
    if (listed != found.end()) listed->second = true;
    if (listed == found.end() && !bends(h)) continue;
    mesh.feature_edges.push_back({adjacency.source(h), adjacency.target(h)});
    mesh.anchored[adjacency.source(h)] = mesh.anchored[adjacency.target(h)] = true;
  }
  for (const auto& [a, b] : constraints.feature_edges) {
    if (a != b && !found[edge_key(a, b)]) constrain(mesh, {{a, b}});
  }
}

}  // namespace

void constrain(Wedge_mesh& mesh, const Constraints& constraints) {
  if (!constraints.feature_edges.empty() || constraints.feature_angle)
    add_feature_edges(mesh, constraints);
  if (constraints.locked_vertices.empty() && !constraints.lock_border) return;
  mesh.locked.resize(mesh.positions.size());
  for (const Index v : constraints.locked_vertices) {
    assert(v < mesh.locked.size());
    mesh.locked[v] = true;
  }
  if (constraints.lock_border) lock_border(mesh);
}

}  // namespace whittle::internal
