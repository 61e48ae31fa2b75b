// SPDX-License-Identifier: GPL-3.0-or-later
// Records a progressive mesh, stores it, and takes a level and a view-dependent mesh from it.
#include <whittle/progressive.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const auto stored = std::filesystem::path(argv[2]).replace_extension("wpm");
  whittle::write_progressive(*whittle::make_progressive(whittle::read_scene(argv[1])), stored);

  whittle::Progressive_mesh mesh = whittle::read_progressive(stored);
  mesh.set_faces(2000);
  std::cout << mesh.faces() << " of " << mesh.full_faces() << " faces\n";

  whittle::View view;
  view.eye = {2, 0, 3};
  whittle::Selective_refinement refinement(mesh);
  refinement.adapt(whittle::refine_view(view));
  whittle::write_scene(refinement.scene(), argv[2]);
}
