// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/topology.h"

#include "mesh/fans.h"
#include "support/disjoint_sets.h"

namespace whittle::internal {

void count_topology(const std::vector<Triangle>& triangles, std::size_t vertex_count,
                    Description& description) {
  assert(std::none_of(triangles.begin(), triangles.end(), repeats_a_vertex));
  const Adjacency adjacency(triangles, vertex_count);
  Disjoint_sets components(vertex_count);
  Disjoint_sets borders(vertex_count);
  const std::vector<Halfedge> fans = fans_of(adjacency, [](Halfedge, Halfedge) { return true; });
  std::size_t edges = 0;
  bool oriented = true;
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Halfedge other = adjacency.around(h);
    if (!adjacency.is_first(h)) continue;
    ++edges;
    components.unite(adjacency.source(h), adjacency.target(h));
    if (other == h) {
      ++description.border_edges;
      description.border_loops += borders.unite(adjacency.source(h), adjacency.target(h)) ? 0 : 1;
    } else if (adjacency.around(other) != h) {
      ++description.non_manifold_edges;
    } else {
      oriented &= adjacency.opposite(h) != no_index;
    }
  }
  std::vector<Index> fan_count(vertex_count);
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h)
    fan_count[adjacency.source(h)] += fans[h] == h ? 1 : 0;
  for (Index v = 0; v < vertex_count; ++v) {
    if (fan_count[v] == 0) continue;
    ++description.vertices;
    description.components += components.find(v) == v ? 1 : 0;
    description.non_manifold_vertices += fan_count[v] > 1 ? 1 : 0;
  }
  description.euler_characteristic =
      static_cast<long long>(description.vertices + triangles.size()) -
      static_cast<long long>(edges);
  description.oriented_manifold =
      oriented && description.non_manifold_edges == 0 && description.non_manifold_vertices == 0;
  if (description.oriented_manifold)
    description.genus = (2 * description.components + edges - description.border_loops -
                         description.vertices - triangles.size()) /
                        2;
}

}  // namespace whittle::internal
