// SPDX-License-Identifier: GPL-3.0-or-later
// Lists the bores of a part, and makes a mesh for printing, one for simulation, and a hull.
#include <iostream>

#include <whittle/scene.h>
#include <whittle/simplify.h>
#include <whittle/surfaces.h>

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  const whittle::Indexed_mesh part = whittle::read_scene(argv[1]).mesh();
  for (const whittle::Recognised_surface& surface : whittle::recognise_surfaces(part).surfaces) {
    if (surface.kind == whittle::Surface_kind::cylinder && surface.concave)
      std::cout << "a bore or a fillet of radius " << surface.radius << '\n';
  }

  whittle::Simplify_options printing;
  printing.error = whittle::Length::percent(0.5);
  whittle::Simplify_options hull = printing;
  hull.enclose = true;
  printing.cad = true;
  whittle::Simplify_options simulation = printing;
  simulation.min_angle = 25;
  for (const whittle::Simplify_options& options : {printing, simulation, hull}) {
    whittle::Indexed_mesh mesh = part;
    std::cout << whittle::simplify(mesh, options).faces_out << " faces\n";
  }
}
