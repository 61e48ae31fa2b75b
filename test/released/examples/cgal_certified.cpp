// SPDX-License-Identifier: GPL-3.0-or-later
// Holds CGAL's Lindstrom-Turk policies to a certified error, without self-intersections.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>
#include <whittle/edge_collapse.h>

#include <iostream>

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  whittle::Collapse_options options;
  options.error = whittle::Length::units(0.005);
  options.intersection_free = true;
  const whittle::Quadric_policies<Mesh> policies(mesh, options);

  const std::size_t target = mesh.number_of_faces() * 4 / 5;
  const auto stop = [&](const auto&... /*state*/) { return mesh.number_of_faces() <= target; };
  CGAL::Surface_mesh_simplification::edge_collapse(
      mesh, stop, CGAL::parameters::filter(policies.get_filter()).visitor(policies.get_visitor()));

  std::cout << mesh.number_of_faces() << " faces, within " << *policies.certified_error() << '\n';
  mesh.collect_garbage();
  return policies.certified_error() <= 0.005 && CGAL::IO::write_polygon_mesh(argv[2], mesh) ? 0 : 1;
}
