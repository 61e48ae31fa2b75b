// SPDX-License-Identifier: GPL-3.0-or-later
// Writes a model as 3D Tiles, at a place on the globe.
#include <whittle/tileset.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Tileset_options options;
  options.tile_faces = 1000;
  options.origin = whittle::Geographic_position{47.37, 8.54, 450};
  options.compression = whittle::Compression::meshopt;
  const whittle::Tileset_report report =
      whittle::write_tileset(argv[1], std::filesystem::path(argv[2]).replace_extension(), options);
  std::cout << report.tiles << " tiles; the root is within " << report.geometric_error << " m\n";
}
