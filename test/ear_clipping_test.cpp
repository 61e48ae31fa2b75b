// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/ear_clipping.h"

#include <map>

#include "geometry/predicates.h"
#include "support/checks.h"
#include "support/hash.h"
#include "support/property.h"
#include "support/select.h"

namespace whittle::test {
namespace {

/// Triangles that all turn left and whose sides cancel down to the loops cover the polygon exactly
/// once.
void expect_exact_cover(const Polygon& polygon, std::size_t flat_allowed = 0) {
  const auto triangles = clip_ears(polygon);
  ASSERT_TRUE(triangles);
  std::map<std::pair<Index, Index>, int> sides;
  const auto add = [&](Index a, Index b) { sides[std::minmax(a, b)] += a < b ? 1 : -1; };
  std::size_t corners = 0;
  for (const Loop& loop : polygon.loops) {
    for (std::size_t i = 0; i < loop.size(); ++i, ++corners)
      add(loop[(i + 1) % loop.size()], loop[i]);
  }
  EXPECT_EQ(triangles->size(), corners + 2 * polygon.loops.size() - 4);
  std::size_t flat = 0;
  for (const Triangle& t : *triangles) {
    const int turn = orientation(polygon.points[t[0]], polygon.points[t[1]], polygon.points[t[2]]);
    EXPECT_GE(turn, 0);
    flat += turn == 0 ? 1 : 0;
    for (std::size_t k = 0; k < 3; ++k) add(t[k], t[next_corner(k)]);
  }
  EXPECT_LE(flat, flat_allowed);
  for (const auto& [edge, balance] : sides) EXPECT_EQ(balance, 0);
}

/// A polygon whose top and bottom are random walks over whole numbers, so that many corners are
/// collinear.
Polygon random_ribbon(unsigned seed) {
  std::uint64_t key = std::uint64_t{seed} << 20U;
  Polygon polygon;
  const int size = 2 + static_cast<int>(seed % 60);
  for (int x = 0; x < size; ++x)
    polygon.points.push_back({1.0 * x, -1 - std::floor(4 * unit_random(key++))});
  for (int x = size; x-- > 0;)
    polygon.points.push_back({1.0 * x, 1 + std::floor(4 * unit_random(key++))});
  polygon.loops = {all_indices(polygon.points.size())};
  return polygon;
}

void add_square_hole(Polygon& polygon, double x, double y, double size) {
  const auto first = static_cast<Index>(polygon.points.size());
  polygon.points.insert(polygon.points.end(),
                        {{x, y}, {x, y + size}, {x + size, y + size}, {x + size, y}});
  polygon.loops.push_back({first, first + 1, first + 2, first + 3});
}

TEST(Ear_clipping, random_polygons_with_holes_and_collinear_corners) {
  for_all_seeds(200, [](unsigned seed) {
    Polygon polygon = random_ribbon(seed);
    for (std::size_t x = 0; x + 1 < polygon.loops[0].size() / 2; x += 1 + seed % 3)
      add_square_hole(polygon, static_cast<double>(x) + 0.25, seed % 2 == 0 ? 0 : -0.5, 0.5);
    expect_exact_cover(polygon);
  });
}

TEST(Ear_clipping, nearly_degenerate_polygons) {
  for_all_seeds(200, [](unsigned seed) {
    Polygon polygon = random_ribbon(seed);
    for (Vec2& p : polygon.points) p = {0.1 * p[0], 0.07 * p[0] + 3e-15 * p[1]};
    expect_exact_cover(polygon);
  });
}

TEST(Ear_clipping, repeated_points_cost_one_flat_triangle_each) {
  for_all_seeds(50, [](unsigned seed) {
    Polygon polygon = random_ribbon(seed);
    const std::size_t at = seed % polygon.points.size();
    polygon.points.insert(polygon.points.begin() + static_cast<std::ptrdiff_t>(at),
                          Vec2(polygon.points[at]));
    polygon.loops = {all_indices(polygon.points.size())};
    expect_exact_cover(polygon, 1);
  });
}

TEST(Ear_clipping, a_long_star) {
  Polygon polygon;
  for (int i = 0; i < 20000; ++i)
    polygon.points.push_back({(1 + 0.001 * (i % 2)) * std::cos(i * pi / 10000),
                              (1 + 0.001 * (i % 2)) * std::sin(i * pi / 10000)});
  polygon.loops = {all_indices(20000)};
  expect_exact_cover(polygon);
}

TEST(Ear_clipping, says_so_when_the_outline_is_inside_out) {
  EXPECT_FALSE(clip_ears({{{0, 0}, {0, 1}, {1, 1}, {1, 0}}, {{0, 1, 2, 3}}}));
}

}  // namespace
}  // namespace whittle::test
