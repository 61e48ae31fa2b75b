// SPDX-License-Identifier: GPL-3.0-or-later
// Runs every method on plain arrays, and measures each result.
#include <whittle/measure.h>
#include <whittle/simplify.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const whittle::Scene input = whittle::read_scene(argv[1]);
  using whittle::Method;
  for (const Method method :
       {Method::quadric, Method::spbm, Method::face_clustering, Method::greedy_cuts, Method::energy,
        Method::decimate, Method::vertex_clustering}) {
    whittle::Indexed_mesh mesh = input.mesh();
    whittle::Simplify_options options;
    options.method = method;
    options.faces = 2000;
    if (method == Method::quadric) options.pair_distance = whittle::Length::percent(0.1);
    if (method == Method::decimate) options.feature_angle = 60;
    if (method == Method::vertex_clustering)
      options.representative = whittle::Representative::weighted;
    whittle::simplify(mesh, options);
    std::cout << to_string(method) << ": rms "
              << whittle::compare(input, whittle::Scene(mesh), {10000, std::nullopt}).rms << '\n';
  }
}
