// SPDX-License-Identifier: GPL-3.0-or-later
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_mesh_to_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/GarlandHeckbert_policies.h>
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/LindstromTurk.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>
#include <CGAL/version.h>

#include "../seconds.h"
#include "peers.h"

namespace peers {
namespace {

namespace PMP = CGAL::Polygon_mesh_processing;
namespace SMS = CGAL::Surface_mesh_simplification;
using Kernel = CGAL::Simple_cartesian<double>;
using Surface = CGAL::Surface_mesh<Kernel::Point_3>;

Surface to_surface(const Mesh& mesh) {
  std::vector<Kernel::Point_3> points;
  points.reserve(mesh.positions.size());
  for (const auto& [x, y, z] : mesh.positions) points.emplace_back(x, y, z);
  auto triangles = mesh.triangles;
  // This splits non-manifold vertices and edges, which a Surface_mesh cannot hold.
  PMP::orient_polygon_soup(points, triangles);
  Surface surface;
  PMP::polygon_soup_to_polygon_mesh(points, triangles, surface);
  return surface;
}

Mesh to_mesh(const Surface& surface) {
  std::vector<Kernel::Point_3> points;
  std::vector<std::vector<unsigned>> faces;
  PMP::polygon_mesh_to_polygon_soup(surface, points, faces);
  Mesh mesh;
  for (const auto& p : points) mesh.positions.push_back({p.x(), p.y(), p.z()});
  for (const auto& face : faces) mesh.triangles.push_back({face[0], face[1], face[2]});
  return mesh;
}

template <class Cost, class Placement>
void collapse(Surface& surface, std::size_t faces, const Cost& cost, const Placement& placement) {
  // CGAL 5.5 has no stop predicate that counts faces.
  const auto stop = [&](const auto&...) { return surface.number_of_faces() <= faces; };
  SMS::edge_collapse(surface, stop, CGAL::parameters::get_cost(cost).get_placement(placement));
}

double lindstrom_turk(Mesh& mesh, const Target& target) {
  Surface surface = to_surface(mesh);
  const double seconds = seconds_of([&] {
    collapse(surface, target.faces, SMS::LindstromTurk_cost<Surface>(),
             SMS::LindstromTurk_placement<Surface>());
  });
  mesh = to_mesh(surface);
  return seconds;
}

/// On the small cases, the plane quadrics have a lower mean error than the triangle, plane-and-line
/// and probabilistic plane ones.
double garland_heckbert(Mesh& mesh, const Target& target) {
  Surface surface = to_surface(mesh);
  const double seconds = seconds_of([&] {
    const SMS::GarlandHeckbert_plane_policies<Surface, Kernel> policies(surface);
    collapse(surface, target.faces, policies.get_cost(), policies.get_placement());
  });
  mesh = to_mesh(surface);
  return seconds;
}

}  // namespace

std::vector<Peer> cgal_peers() {
  const std::string library = "CGAL " CGAL_VERSION_STR;
  return {{"Lindstrom-Turk", library, lindstrom_turk},
          {"Garland-Heckbert", library, garland_heckbert}};
}

}  // namespace peers
