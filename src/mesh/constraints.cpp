// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/constraints.h"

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

}  // namespace

void constrain(Wedge_mesh& mesh, const Constraints& constraints) {
  if (constraints.locked_vertices.empty() && !constraints.lock_border) return;
  mesh.locked.resize(mesh.positions.size());
  for (const Index v : constraints.locked_vertices) {
    assert(v < mesh.locked.size());
    mesh.locked[v] = true;
  }
  if (constraints.lock_border) lock_border(mesh);
}

}  // namespace whittle::internal
