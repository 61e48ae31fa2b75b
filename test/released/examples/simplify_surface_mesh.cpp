// SPDX-License-Identifier: GPL-3.0-or-later
// Simplifies a Surface_mesh in one call, weighing a scalar of our own beside the colours.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <whittle/surface_mesh.h>

#include <iostream>

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  const auto heat = mesh.add_property_map<Mesh::Vertex_index, double>("v:heat").first;
  for (const auto v : mesh.vertices()) heat[v] = std::exp(-mesh.point(v).x() * mesh.point(v).x());

  auto maps = whittle::Attribute_maps<Mesh>::standard(mesh);
  maps.add(whittle::Attribute_kind::scalar, heat, 0.05);
  whittle::Simplify_options options;
  options.ratio = 0.1;
  const whittle::Report report = whittle::simplify(mesh, options, maps);

  mesh.collect_garbage();
  std::cout << report.faces_in << " -> " << mesh.number_of_faces() << " faces\n";
  return mesh.is_valid() && CGAL::IO::write_polygon_mesh(argv[2], mesh) ? 0 : 1;
}
