// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/checks.h"
#include "whittle/ear_clipping.h"
#include "whittle/error_quadric.h"

namespace whittle::test {
namespace {

TEST(Error_quadric, measures_distance_and_attributes_far_from_the_origin) {
  constexpr double far = 1e8;
  using Colored = Error_quadric<1>;
  // A square of area 4, on which the attribute is 5 + x.
  const Colored square =
      Colored() + Colored::of_triangle({far, 0, 0, 5}, {far + 2, 0, 0, 7}, {far + 2, 2, 0, 7}) +
      Colored::of_triangle({far + 2, 2, 0, 7}, {far, 2, 0, 5}, {far, 0, 0, 5});
  EXPECT_NEAR(square({far + 1, 1, 0, 6}), 0, 1e-12);
  EXPECT_NEAR(square({far + 1, 1, 3, 8}), 4 * (9 + 4), 1e-9);
  EXPECT_THAT(square.minimum({far + 0.5, 1, 9}),
              testing::Pointwise(testing::DoubleNear(1e-6), {far + 0.5, 1.0, 0.0, 5.5}));
}

TEST(Error_quadric, finds_a_corner_and_can_keep_the_volume) {
  using Plain = Error_quadric<>;
  const Plain corner = Plain::of_plane({1, 0, 0}, {2, 0, 0}, 1) +
                       Plain::of_plane({0, 2, 0}, {0, 1, 0}, 1) +
                       Plain::of_plane({0, 0, 3}, {0, 0, 1}, 1);
  EXPECT_LT(length(corner.minimum({}) - Vec3{1, 2, 3}), 1e-6);

  const Indexed_mesh cap = faces_where(sphere(8), [](const Vec3& p) { return p[2] > 0.6; });
  Plain sum;
  for (const Triangle& t : cap.triangles)
    sum += Plain::of_triangle(cap.positions[t[0]], cap.positions[t[1]], cap.positions[t[2]]);
  const auto volume_swept_to = [&](const Vec3& apex) {
    double volume = 0;
    for (const Triangle& t : cap.triangles)
      volume += dot(area_normal(corners_of(cap.positions, t)), apex - cap.positions[t[0]]);
    return std::abs(volume);
  };
  EXPECT_GT(volume_swept_to(sum.minimum({})), 1e-3);
  EXPECT_LT(volume_swept_to(sum.minimum_keeping_volume({})), 1e-12);
}

TEST(Triangulate_polygon, takes_holes_and_either_winding) {
  const Polygon_ring outline{{0, 0}, {0, 4}, {4, 4}, {4, 0}, {2, 0}};
  const Polygon_ring hole{{1, 1}, {3, 1}, {3, 3}, {1, 3}};
  Polygon_ring all = outline;
  all.insert(all.end(), hole.begin(), hole.end());
  const std::vector<Triangle> triangles = triangulate_polygon(outline, {hole});
  EXPECT_EQ(triangles.size(), 9U);
  double twice_the_area = 0;
  for (const Triangle& t : triangles) {
    const double own = signed_area(all[t[0]].data(), all[t[1]].data(), all[t[2]].data());
    EXPECT_GT(own, 0);
    twice_the_area += own;
  }
  EXPECT_EQ(twice_the_area, 24);
  EXPECT_THROW(triangulate_polygon({{0, 0}, {1, 1}}), Input_error);
}

}  // namespace
}  // namespace whittle::test
