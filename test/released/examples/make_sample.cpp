// SPDX-License-Identifier: GPL-3.0-or-later
// Writes data/knot.ply, the sample: a ribbed trefoil knot with vertex colours.
#include <whittle/scene.h>

#include <cmath>

namespace {

constexpr whittle::Index rings = 320;
constexpr whittle::Index sides = 24;
constexpr double turn = 6.283185307179586;

whittle::Position point_on_tube(double t, double around, double radius) {
  // The frame comes from the torus that the knot winds around.
  const double reach = 2 + std::cos(3 * t);
  const whittle::Position center{reach * std::cos(2 * t), reach * std::sin(2 * t), std::sin(3 * t)};
  const whittle::Position out{std::cos(3 * t) * std::cos(2 * t), std::cos(3 * t) * std::sin(2 * t),
                              std::sin(3 * t)};
  const whittle::Position level{-std::sin(2 * t), std::cos(2 * t), 0};
  const whittle::Position rising{-std::sin(3 * t) * std::cos(2 * t),
                                 -std::sin(3 * t) * std::sin(2 * t), std::cos(3 * t)};
  whittle::Position p{};
  for (std::size_t d = 0; d < 3; ++d) {
    const double side = (3 * level[d] - 2 * reach * rising[d]) / std::hypot(3, 2 * reach);
    p[d] = static_cast<float>(center[d] +
                              radius * (std::cos(around) * out[d] + std::sin(around) * side));
  }
  return p;
}

}  // namespace

int main(int argc, char** argv) {
  whittle::Indexed_mesh mesh;
  mesh.position_type = whittle::Scalar_type::float32;
  whittle::Attribute colors{"color",      whittle::Attribute_kind::color, 3, {},
                            std::nullopt, whittle::Scalar_type::uint8};
  for (whittle::Index i = 0; i < rings; ++i) {
    for (whittle::Index j = 0; j < sides; ++j) {
      const double t = turn * i / rings;
      mesh.positions.push_back(point_on_tube(t, turn * j / sides, 0.5 + 0.06 * std::sin(21 * t)));
      for (const double phase : {0.0, 2.1, 4.2})
        colors.values.push_back(0.62 + 0.33 * std::sin(2 * t + phase));
      const auto at = [&](whittle::Index di, whittle::Index dj) {
        return (i + di) % rings * sides + (j + dj) % sides;
      };
      mesh.triangles.push_back({at(0, 0), at(0, 1), at(1, 1)});
      mesh.triangles.push_back({at(0, 0), at(1, 1), at(1, 0)});
    }
  }
  mesh.attributes.push_back(colors);
  whittle::write_scene(whittle::Scene(mesh), argc > 1 ? argv[argc - 1] : "knot.ply");
}
