// SPDX-License-Identifier: GPL-3.0-or-later
// Puts the patches and a cut of the face hierarchy into property maps, and saves the cut in
// colours.
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <whittle/face_clustering.h>
#include <whittle/scene.h>

#include <iostream>

using Mesh = CGAL::Surface_mesh<CGAL::Simple_cartesian<double>::Point_3>;

int main(int argc, char** argv) {
  Mesh mesh;
  if (argc != 3 || !CGAL::IO::read_polygon_mesh(argv[1], mesh)) return 2;
  const auto label = mesh.add_property_map<Mesh::Face_index, whittle::Index>("f:label").first;
  std::cout << whittle::segment_into_patches(mesh, label) << " patches\n";
  const std::size_t clusters = whittle::cluster_faces(mesh, label, 40);

  const whittle::Indexed_mesh arrays = whittle::to_indexed_mesh(mesh);
  whittle::write_scene(
      whittle::Scene(whittle::colored_by_label(arrays, {label.begin(), label.end()})), argv[2]);

  const whittle::Patches patches(arrays);
  for (const double percent : {0.1, 0.5, 2.0})
    std::cout << patches.level(whittle::Length::percent(percent)).triangles.size() << " faces\n";
  return clusters == 40 ? 0 : 1;
}
