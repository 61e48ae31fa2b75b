// SPDX-License-Identifier: GPL-3.0-or-later
// Simplifies a file, with its attributes and materials.
#include <whittle/scene.h>
#include <whittle/simplify.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Scene scene = whittle::read_scene(argv[1]);
  whittle::Simplify_options options;
  options.faces = 1000;
  const whittle::Report report = whittle::simplify(scene, options);
  whittle::write_scene(scene, argv[2]);
  std::cout << report.faces_in << " -> " << report.faces_out << " faces\n";
  return report.stop_reason == whittle::Stop_reason::target_reached ? 0 : 1;
}
