// SPDX-License-Identifier: GPL-3.0-or-later
// Simplifies a Polyhedron_3, and keeps its sharp edges exactly.
#include <CGAL/Polyhedron_3.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/boost/graph/IO/polygon_mesh_io.h>
#include <whittle/face_graph.h>

#include <iostream>
#include <set>

using Mesh = CGAL::Polyhedron_3<CGAL::Simple_cartesian<double>>;

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  std::set<boost::graph_traits<Mesh>::edge_descriptor> sharp;
  for (const auto e : edges(mesh)) {
    const auto h = halfedge(e, mesh);
    const auto apex = [](auto side) { return side->next()->vertex()->point(); };
    if (!h->is_border_edge() && std::abs(CGAL::approximate_dihedral_angle(
                                    h->vertex()->point(), h->opposite()->vertex()->point(), apex(h),
                                    apex(h->opposite()))) < 100)
      sharp.insert(e);
  }
  whittle::Simplify_options options;
  options.ratio = 0.25;
  const whittle::Report report = whittle::simplify(
      mesh, options,
      CGAL::parameters::edge_is_constrained_map(CGAL::make_boolean_property_map(sharp)));
  std::cout << report.faces_out << " faces, with " << sharp.size() << " edges kept\n";
  return mesh.is_valid() && CGAL::IO::write_polygon_mesh(argv[2], mesh) ? 0 : 1;
}
