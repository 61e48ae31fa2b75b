// SPDX-License-Identifier: GPL-3.0-or-later
// make_parts FOLDER: writes the generated parts and shapes that the benchmark uses.
#include <filesystem>

#include "support/parts.h"
#include "whittle/scene.h"

int main(int argc, char** argv) {
  using namespace whittle::test;
  if (argc != 2) return 2;
  auto parts = table_parts();
  parts["plate1000"] = plate(40, 25);
  parts["plate10000"] = plate(100, 100);
  for (const auto& [name, mesh] : parts) {
    whittle::write_scene(whittle::Scene(mesh), std::filesystem::path(argv[1]) / (name + ".stl"));
    whittle::write_scene(whittle::Scene(as_exported(mesh, 1)),
                         std::filesystem::path(argv[1]) / (name + "-turned.stl"));
  }
  for (const unsigned side : {1U, 2U}) {
    const unsigned size = side * side;
    for (const auto& [name, mesh] : std::map<std::string, whittle::Indexed_mesh>{
             {"cone", cone(2500 * size)},
             {"cylinder", cylinder(1024 * size)},
             {"sheets", stacked_sheets(25 * size, 4)},
             {"book", book(10000 * size)},
             {"outlier", with_outlier(torus(200 * side, 100 * side))}})
      whittle::write_scene(whittle::Scene(mesh),
                           std::filesystem::path(argv[1]) / (name + std::to_string(size) + ".ply"));
  }
  whittle::write_scene(whittle::Scene(sphere(16)), std::filesystem::path(argv[1]) / "sphere.off");
}
