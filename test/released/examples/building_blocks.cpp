// SPDX-License-Identifier: GPL-3.0-or-later
// Triangulates a polygon with a hole, and finds the corner of three faces from their quadrics.
#include <whittle/ear_clipping.h>
#include <whittle/error_quadric.h>

#include <iostream>

int main() {
  const auto triangles = whittle::triangulate_polygon({{0, 0}, {3, 0}, {3, 3}, {0, 3}},
                                                      {{{1, 1}, {2, 1}, {2, 2}, {1, 2}}});
  std::cout << triangles.size() << " triangles\n";

  // A position, and then one attribute.
  using Quadric = whittle::Error_quadric<1>;
  const Quadric::Vertex tip{1, 1, 1, 0.5}, x{0, 1, 1, 0}, y{1, 0, 1, 0}, z{1, 1, 0, 0};
  const Quadric sum = Quadric::of_triangle(tip, x, y) + Quadric::of_triangle(tip, y, z) +
                      Quadric::of_triangle(tip, z, x);
  const Quadric::Vertex best = sum.minimum({0, 0, 0});
  std::cout << "least at " << best[0] << ' ' << best[1] << ' ' << best[2] << ", with the value "
            << best[3] << " and the error " << sum(best) << '\n';
  return triangles.size() == 8 && sum(best) < 1e-6 ? 0 : 1;
}
