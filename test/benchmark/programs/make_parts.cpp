// SPDX-License-Identifier: GPL-3.0-or-later
// make_parts FOLDER: writes the generated parts that the benchmark uses.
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
  whittle::write_scene(whittle::Scene(sphere(16)), std::filesystem::path(argv[1]) / "sphere.off");
}
