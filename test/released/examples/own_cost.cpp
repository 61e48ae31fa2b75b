// SPDX-License-Identifier: GPL-3.0-or-later
// A cost class of one's own for CGAL's edge_collapse: an edge's length over how alike the normals
// beside it are (after Watt and Policarpo). Whittle places the vertices, filters, and records the
// run.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>
#include <whittle/edge_collapse.h>

#include <iostream>

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

struct Length_and_bend_cost {
  template <class Profile, class Optional_point>
  auto operator()(const Profile& edge, const Optional_point& /*placement*/) const {
    double likeness = 1;
    if (edge.left_face_exists() && edge.right_face_exists()) {
      const Mesh& mesh = edge.surface_mesh();
      likeness = CGAL::unit_normal(edge.p0(), edge.p1(), mesh.point(edge.vL())) *
                 CGAL::unit_normal(edge.p1(), edge.p0(), mesh.point(edge.vR()));
    }
    return whittle::Optional_cost<double>(std::sqrt(CGAL::squared_distance(edge.p0(), edge.p1())) /
                                          std::max(likeness, 0.01));
  }
};

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  const whittle::Quadric_policies<Mesh> policies(mesh);
  const std::size_t full = mesh.number_of_faces();
  const auto stop = [&](const auto&... /*state*/) { return mesh.number_of_faces() <= full / 2; };
  CGAL::Surface_mesh_simplification::edge_collapse(
      mesh, stop,
      CGAL::parameters::get_cost(Length_and_bend_cost())
          .get_placement(policies.get_placement())
          .filter(policies.get_filter())
          .visitor(policies.get_recording_visitor()));

  whittle::Progressive_mesh levels = policies.progressive_mesh();
  std::cout << levels.base_faces() << " to " << levels.full_faces() << " faces\n";
  levels.set_faces(full * 3 / 4);
  whittle::write_scene(levels.scene(), argv[2]);
  return levels.base_faces() == mesh.number_of_faces() && levels.full_faces() == full ? 0 : 1;
}
