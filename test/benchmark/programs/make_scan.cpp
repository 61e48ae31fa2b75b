// SPDX-License-Identifier: GPL-3.0-or-later
// make_scan IN LEVELS OUT.ply: a stand-in for a large scan, by Loop subdivision of a manifold mesh.
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Spatial_sort_traits_adapter_3.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/hilbert_sort.h>
#include <CGAL/subdivision_method_3.h>

#include <iostream>
#include <limits>

#include "whittle/scene.h"

namespace {

using Kernel = CGAL::Simple_cartesian<double>;
using Surface = CGAL::Surface_mesh<Kernel::Point_3>;

Surface subdivided(const whittle::Indexed_mesh& mesh, int levels) {
  Surface surface;
  CGAL::Polygon_mesh_processing::polygon_soup_to_polygon_mesh(mesh.positions, mesh.triangles,
                                                              surface);
  CGAL::Subdivision_method_3::Loop_subdivision(surface,
                                               CGAL::parameters::number_of_iterations(levels));
  return surface;
}

std::vector<Surface::Face_index> faces_along_hilbert_curve(Surface& surface) {
  auto centroids = surface.add_property_map<Surface::Face_index, Kernel::Point_3>().first;
  std::vector<Surface::Face_index> faces(surface.faces_begin(), surface.faces_end());
  for (const auto f : faces) {
    const auto h = surface.halfedge(f);
    centroids[f] =
        CGAL::centroid(surface.point(surface.source(h)), surface.point(surface.target(h)),
                       surface.point(surface.target(surface.next(h))));
  }
  CGAL::hilbert_sort(faces.begin(), faces.end(),
                     CGAL::Spatial_sort_traits_adapter_3<Kernel, decltype(centroids)>(centroids));
  return faces;
}

/// Subdivision leaves neighbours far apart in memory, which slows a peer that takes the order as it
/// comes. Here faces follow a space-filling curve, and vertices their first use.
whittle::Indexed_mesh in_coherent_order(Surface surface) {
  constexpr auto unused = std::numeric_limits<whittle::Index>::max();
  std::vector<whittle::Index> numbers(surface.num_vertices(), unused);
  whittle::Indexed_mesh mesh;
  mesh.position_type = whittle::Scalar_type::float32;
  for (const auto f : faces_along_hilbert_curve(surface)) {
    auto corner = mesh.triangles.emplace_back().begin();
    for (const auto v : surface.vertices_around_face(surface.halfedge(f))) {
      if (numbers[v] == unused) {
        numbers[v] = static_cast<whittle::Index>(mesh.positions.size());
        const Kernel::Point_3& p = surface.point(v);
        mesh.positions.push_back({p.x(), p.y(), p.z()});
      }
      *corner++ = numbers[v];
    }
  }
  return mesh;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) return 2;
  whittle::Indexed_mesh mesh =
      in_coherent_order(subdivided(whittle::read_scene(argv[1]).mesh(), std::stoi(argv[2])));
  whittle::write_scene(whittle::Scene(std::move(mesh)), argv[3]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
