// SPDX-License-Identifier: GPL-3.0-or-later
// Makes three baked levels of detail, and writes them as one GLB.
#include <whittle/lods.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Lod_options options;
  options.faces = {2000, 800, 300};
  options.bake = whittle::Bake_options{256};
  const std::vector<whittle::Level> levels =
      whittle::make_lods(whittle::read_scene(argv[1]), options);
  for (const whittle::Level& level : levels)
    std::cout << level.scene.faces() << " faces from " << level.viewing_distance << " away\n";
  whittle::write_lods(levels, std::filesystem::path(argv[2]).replace_extension("glb"));
}
