// SPDX-License-Identifier: GPL-3.0-or-later
// Lists the features of a part, and removes those under 2% of its diagonal.
#include <whittle/defeature.h>
#include <whittle/scene.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Scene scene = whittle::read_scene(argv[1]);
  whittle::Defeature_options options;
  options.size = whittle::Length::percent(2);
  for (const whittle::Feature& feature : whittle::defeature(scene, options).features) {
    std::cout << to_string(feature.kind) << ' ' << feature.diameter
              << (feature.removed ? " removed" : " stays: ") << feature.reason << '\n';
  }
  whittle::write_scene(scene, argv[2]);
}
