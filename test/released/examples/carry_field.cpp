// SPDX-License-Identifier: GPL-3.0-or-later
// Deforms a light copy of a mesh, and carries the displacement back to the full mesh.
#include <whittle/maps.h>
#include <whittle/scene.h>
#include <whittle/simplify.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Indexed_mesh full = whittle::read_scene(argv[1]).mesh();
  whittle::Indexed_mesh light = full;
  whittle::Simplify_options options;
  options.faces = 1000;
  options.maps = true;
  const whittle::Report report = whittle::simplify(light, options);
  if (!report.maps) return 1;

  // This stands for a simulation: each vertex moves toward its neighbours.
  std::vector<whittle::Position> moves(light.positions.size());
  for (const whittle::Triangle& t : light.triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      for (std::size_t d = 0; d < 3; ++d)
        moves[t[k]][d] += 0.05 * (light.positions[t[(k + 1) % 3]][d] - light.positions[t[k]][d]);
    }
  }

  const std::vector<whittle::Position> carried =
      whittle::carry(report.maps->input_on_result, moves);
  for (std::size_t v = 0; v < carried.size(); ++v) {
    for (std::size_t d = 0; d < 3; ++d) full.positions[v][d] += carried[v][d];
  }
  std::cout << moves.size() << " moves became " << carried.size() << '\n';
  whittle::write_scene(whittle::Scene(full), argv[2]);
}
