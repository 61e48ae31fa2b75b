// SPDX-License-Identifier: GPL-3.0-or-later
// library_timings IN: prints, as JSON, the seconds of library calls that no command makes alone.
#include <iostream>

#include "support/stopwatch.h"
#include "whittle/clustering.h"
#include "whittle/progressive.h"
#include "whittle/scene.h"

int main(int argc, char** argv) {
  using whittle::internal::Stopwatch;
  if (argc != 2) return 2;
  const whittle::Indexed_mesh mesh = whittle::read_scene(argv[1]).mesh();
  whittle::Patch_options options;
  options.plain = true;
  const Stopwatch first;
  const whittle::Patches patches(mesh, options);
  patches.level(whittle::Length::percent(0.5));
  std::cout << "{\"first_level\":" << first.seconds();
  const Stopwatch further;
  for (const double percent : {0.25, 1.0, 2.0}) patches.level(whittle::Length::percent(percent));
  std::cout << ",\"further_level\":" << further.seconds() / 3;
  whittle::Progressive_mesh progressive = whittle::make_progressive(whittle::Scene(mesh)).value();
  for (const auto& [name, faces] :
       {std::pair("refine", mesh.triangles.size()), std::pair("coarsen", std::size_t{0})}) {
    const Stopwatch move;
    progressive.set_faces(faces);
    std::cout << ",\"" << name << "\":" << move.seconds();
  }
  std::cout << "}\n";
}
