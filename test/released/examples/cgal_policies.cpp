// SPDX-License-Identifier: GPL-3.0-or-later
// Runs CGAL's own edge_collapse with Whittle's policies, and with a stop predicate, constrained
// edges and a filter of CGAL's.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/Bounded_normal_change_filter.h>
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/Constrained_placement.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>
#include <whittle/edge_collapse.h>

#include <iostream>

namespace SMS = CGAL::Surface_mesh_simplification;
using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;
using Policies = whittle::Quadric_policies<Mesh>;

#if CGAL_VERSION_NR >= 1060000000
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/Edge_count_ratio_stop_predicate.h>
using Stop = SMS::Edge_count_ratio_stop_predicate<Mesh>;
#else
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/Count_ratio_stop_predicate.h>
using Stop = SMS::Count_ratio_stop_predicate<Mesh>;
#endif

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  const auto constrained =
      mesh.add_property_map<Mesh::Edge_index, bool>("e:constrained", false).first;
  const Mesh::Edge_index edge = *mesh.edges().begin();
  const Mesh::Point held = mesh.point(mesh.vertex(edge, 0));
  constrained[edge] = true;

  const Policies policies(mesh);
  const SMS::Constrained_placement<Policies::Placement, Mesh::Property_map<Mesh::Edge_index, bool>>
      placement(constrained, policies.get_placement());
  const SMS::Bounded_normal_change_filter<Policies::Filter> filter(policies.get_filter());
  const int removed = SMS::edge_collapse(mesh, Stop(0.5),
                                         CGAL::parameters::get_cost(policies.get_cost())
                                             .get_placement(placement)
                                             .filter(filter)
                                             .visitor(policies.get_visitor())
                                             .edge_is_constrained_map(constrained));

  std::cout << removed << " edges removed, " << mesh.number_of_faces() << " faces left\n";
  const bool kept = mesh.point(mesh.vertex(edge, 0)) == held;
  mesh.collect_garbage();
  return removed > 0 && kept && CGAL::IO::write_polygon_mesh(argv[2], mesh) ? 0 : 1;
}
