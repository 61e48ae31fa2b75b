// SPDX-License-Identifier: GPL-3.0-or-later
#include "cgal/cgal_scheduler.h"

#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>

#include "mesh/fans.h"
#include "whittle/edge_collapse.h"

namespace whittle::internal {
namespace {

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

/// The faces whose edges are all manifold. The vertices of the others get locked.
std::vector<Triangle> manifold_faces(Corner_table& source) {
  const std::vector<Triangle> all = source.triangles();
  const Adjacency adjacency(all, source.vertices.size());
  const auto fits = [&](Halfedge h) {
    return adjacency.is_border(h) || (adjacency.opposite(h) != no_index &&
                                      adjacency.apex(adjacency.opposite(h)) != adjacency.apex(h));
  };
  std::vector<Triangle> kept;
  for (Index f = 0; f < all.size(); ++f) {
    if (fits(3 * f) && fits(3 * f + 1) && fits(3 * f + 2)) {
      kept.push_back(all[f]);
    } else {
      for (const Index v : all[f]) source.vertices[v].locked = true;
    }
  }
  return kept;
}

/// Gives each fan of faces a vertex of its own, and locks those that have several, so that the cut
/// cannot open. Returns the source of each vertex.
std::vector<Index> cut_to_fit(Corner_table& source, Mesh& mesh) {
  const std::vector<Triangle> triangles = manifold_faces(source);
  const Adjacency adjacency(triangles, source.vertices.size());
  const std::vector<Halfedge> fans = fans_of(adjacency, Oriented_edges{adjacency});
  std::vector<Index> vertex_of;
  std::vector<bool> seen(source.vertices.size());
  std::vector<Mesh::Vertex_index> at_corner(adjacency.halfedges());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    if (const Index v = adjacency.source(h); fans[h] == h) {
      const Vec3& p = source.position(v);
      at_corner[h] = mesh.add_vertex({p[0], p[1], p[2]});
      vertex_of.push_back(v);
      if (seen[v]) source.vertices[v].locked = true;
      seen[v] = true;
    }
    at_corner[h] = at_corner[fans[h]];
    if (h % 3 == 2) mesh.add_face(at_corner[h - 2], at_corner[h - 1], at_corner[h]);
  }
  return vertex_of;
}

}  // namespace

Collapse_outcome collapse_with_cgal(Collapser& collapser, std::size_t target,
                                    const Progress_callback& progress) {
  Mesh mesh;
  const auto session =
      std::make_shared<Collapse_session>(collapser, cut_to_fit(collapser.mesh(), mesh));
  const auto policies = policies_of<Mesh>(session);
  const std::size_t start = session->faces();
  std::size_t calls = 0;
  const auto stop = [&](const auto&... /*state*/) {
    if (session->faces() <= target) return true;
    if (progress && calls++ % 4096 == 0)
      progress(static_cast<double>(start - session->faces()) / static_cast<double>(start - target));
    return false;
  };
  // CGAL retries a refused edge only after a collapse nearby, so its queue can run dry early.
  for (const Strictness strictness : collapser.strictnesses()) {
    collapser.set_strictness(strictness);
    for (std::size_t before = 0; session->faces() > target && session->faces() != before;) {
      before = session->faces();
      CGAL::Surface_mesh_simplification::edge_collapse(
          mesh, stop,
          CGAL::parameters::get_cost(policies.get_cost())
              .get_placement(policies.get_placement())
              .filter(policies.get_filter())
              .visitor(policies.get_visitor()));
    }
  }
  collapser.compact();
  return {session->faces() <= target ? Stop_reason::target_reached : Stop_reason::no_valid_collapse,
          session->worst_error()};
}

}  // namespace whittle::internal
