// SPDX-License-Identifier: GPL-3.0-or-later
// A cost and placement of one's own on Whittle's parallel scheduler: line quadrics (Liu, Rahimzadeh
// and Zordan 2025). Each vertex is also drawn weakly to the line along its normal, which spreads
// the faces evenly.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <whittle/collapse_policy.h>
#include <whittle/error_quadric.h>
#include <whittle/face_graph.h>

#include <iostream>

using Kernel = CGAL::Simple_cartesian<double>;
using Mesh = CGAL::Surface_mesh<Kernel::Point_3>;
using Quadric = whittle::Error_quadric<>;
using whittle::Position;

template <class Point_or_vector>
Position xyz(const Point_or_vector& p) {
  return {p.x(), p.y(), p.z()};
}

class Line_quadrics : public whittle::Collapse_policy {
 public:
  Line_quadrics(const Mesh& mesh, double line_weight) : quadrics_(mesh.num_vertices()) {
    std::vector<Kernel::Vector_3> normals(mesh.num_vertices(), CGAL::NULL_VECTOR);
    for (const auto f : mesh.faces()) {
      const auto h = mesh.halfedge(f);
      const std::array corners{mesh.source(h), mesh.target(h), mesh.target(mesh.next(h))};
      const auto at = [&](std::size_t k) { return mesh.point(corners[k]); };
      const Quadric quadric = Quadric::of_triangle(xyz(at(0)), xyz(at(1)), xyz(at(2)));
      for (const auto v : corners) {
        quadrics_[v] += quadric;
        normals[v] += CGAL::cross_product(at(1) - at(0), at(2) - at(0)) / 2;
      }
    }
    for (const auto v : mesh.vertices()) {
      // A line is where two planes meet.
      const Kernel::Plane_3 tangent(mesh.point(v), normals[v]);
      const double weight = line_weight * std::sqrt(normals[v].squared_length());
      if (weight == 0) continue;
      for (const Kernel::Vector_3& across : {tangent.base1(), tangent.base2()})
        quadrics_[v] += Quadric::of_plane(xyz(mesh.point(v)), xyz(across), weight);
    }
  }

  std::optional<Position> placement(const Edge& edge) const override {
    return sum(edge).minimum(edge.positions[0]);
  }
  double cost(const Edge& edge, const Position& position) const override {
    return quadrics_[edge.vertices[0]](position) + quadrics_[edge.vertices[1]](position);
  }
  void collapsed(const Edge& edge, whittle::Index kept, const Position& /*position*/) override {
    quadrics_[kept] = sum(edge);
  }

 private:
  Quadric sum(const Edge& edge) const {
    return quadrics_[edge.vertices[0]] + quadrics_[edge.vertices[1]];
  }

  std::vector<Quadric> quadrics_;
};

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  Line_quadrics policy(mesh, 0.001);
  whittle::Simplify_options options;
  options.faces = std::min<std::size_t>(mesh.number_of_faces() / 4, 12000);
  options.policy = &policy;
  const whittle::Report report = whittle::simplify(mesh, options);
  std::cout << report.faces_out << " faces in " << report.seconds << " s\n";
  mesh.collect_garbage();
  return report.stop_reason == whittle::Stop_reason::target_reached &&
                 CGAL::IO::write_polygon_mesh(argv[2], mesh)
             ? 0
             : 1;
}
