// SPDX-License-Identifier: GPL-3.0-or-later
// A Polyhedron_3 with constrained edges and a cost of one's own. A field follows through the map.
#include <CGAL/Polyhedron_3.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/boost/graph/IO/polygon_mesh_io.h>
#include <whittle/collapse_policy.h>
#include <whittle/face_graph.h>

#include <iostream>
#include <set>

using Mesh = CGAL::Polyhedron_3<CGAL::Simple_cartesian<double>>;
using whittle::Position;

/// The shortest edge goes first, to its middle.
class Shortest_edge : public whittle::Collapse_policy {
 public:
  std::optional<Position> placement(const Edge& edge) const override {
    const auto& [a, b] = edge.positions;
    return Position{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2};
  }
  double cost(const Edge& edge, const Position& /*position*/) const override {
    const auto& [a, b] = edge.positions;
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }
};

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  // The edges that cross the plane x = 0 stay.
  std::set<boost::graph_traits<Mesh>::edge_descriptor> crossing;
  for (const auto e : edges(mesh)) {
    if (source(e, mesh)->point().x() * target(e, mesh)->point().x() < 0) crossing.insert(e);
  }
  // A field has its values in the order of vertices(mesh), before the call and after it.
  std::vector<double> height;
  for (const auto v : vertices(mesh)) height.push_back(v->point().z());

  Shortest_edge policy;
  whittle::Simplify_options options;
  options.ratio = 0.25;
  options.policy = &policy;
  options.maps = true;
  const whittle::Report report = whittle::simplify(
      mesh, options,
      CGAL::parameters::edge_is_constrained_map(CGAL::make_boolean_property_map(crossing)));
  if (!report.maps) return 1;

  const std::vector<double> carried = whittle::carry(report.maps->result_on_input, height);
  double drift = 0;
  std::size_t place = 0;
  for (const auto v : vertices(mesh))
    drift = std::max(drift, std::abs(carried[place++] - v->point().z()));
  std::cout << report.faces_out << " faces; the carried height is off by at most " << drift << '\n';
  return report.stop_reason == whittle::Stop_reason::target_reached &&
                 CGAL::IO::write_polygon_mesh(argv[2], mesh)
             ? 0
             : 1;
}
