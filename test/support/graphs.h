// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/boost/graph/Euler_operations.h>

#include "whittle/indexed_mesh.h"

namespace whittle::test {

using Point = CGAL::Simple_cartesian<double>::Point_3;

template <class Mesh>
Mesh graph_from(const Indexed_mesh& source) {
  Mesh mesh;
  std::vector<typename boost::graph_traits<Mesh>::vertex_descriptor> made;
  for (const Position& p : source.positions)
    put(CGAL::vertex_point, mesh, made.emplace_back(add_vertex(mesh)), Point(p[0], p[1], p[2]));
  for (const Triangle& t : source.triangles)
    CGAL::Euler::add_face(std::array{made[t[0]], made[t[1]], made[t[2]]}, mesh);
  return mesh;
}

}  // namespace whittle::test
