// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/cgal_judge.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/distance.h>
#include <CGAL/Polygon_mesh_processing/self_intersections.h>
#include <CGAL/Side_of_triangle_mesh.h>
#include <CGAL/Surface_mesh.h>

#include "support/shapes.h"

namespace whittle::test {
namespace {

namespace PMP = CGAL::Polygon_mesh_processing;
using Mesh = CGAL::Surface_mesh<CGAL::Epick::Point_3>;

Mesh converted(const Indexed_mesh& source) {
  Mesh mesh;
  std::vector<Mesh::Vertex_index> vertices(source.positions.size());
  for (const Triangle& t : source.triangles) {
    for (const Index v : t) {
      if (vertices[v] == Mesh::null_vertex())
        vertices[v] = mesh.add_vertex(
            {source.positions[v][0], source.positions[v][1], source.positions[v][2]});
    }
    if (mesh.add_face(vertices[t[0]], vertices[t[1]], vertices[t[2]]) == Mesh::null_face())
      throw std::invalid_argument("the mesh is not manifold");
  }
  return mesh;
}

}  // namespace

double hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b, double precision) {
  // Distances need no connectivity, so any triangles will do.
  return PMP::bounded_error_symmetric_Hausdorff_distance<CGAL::Sequential_tag>(
      converted(as_soup(a)), converted(as_soup(b)), precision, CGAL::parameters::match_faces(false),
      CGAL::parameters::match_faces(false));
}

double sampled_hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b) {
  return std::max(distance_by_cgal(a, b), distance_by_cgal(b, a));
}

double distance_by_cgal(const Indexed_mesh& from, const Indexed_mesh& to) {
  return PMP::approximate_Hausdorff_distance<CGAL::Sequential_tag>(
      converted(as_soup(from)), converted(as_soup(to)),
      CGAL::parameters::number_of_points_on_faces(20000)
          .number_of_points_on_edges(10000)
          .random_seed(1));
}

std::size_t self_intersections_by_cgal(const Indexed_mesh& mesh) {
  std::vector<std::pair<Mesh::Face_index, Mesh::Face_index>> pairs;
  PMP::self_intersections(converted(mesh), std::back_inserter(pairs));
  return pairs.size();
}

bool encloses_by_cgal(const Indexed_mesh& hull, const Indexed_mesh& solid) {
  const Mesh outer = converted(hull);
  const CGAL::Side_of_triangle_mesh<Mesh, CGAL::Epick> side(outer);
  return self_intersections_by_cgal(together(hull, solid)) == 0 &&
         std::all_of(solid.positions.begin(), solid.positions.end(), [&](const Vec3& p) {
           return side({p[0], p[1], p[2]}) == CGAL::ON_BOUNDED_SIDE;
         });
}

}  // namespace whittle::test
