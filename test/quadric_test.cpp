// SPDX-License-Identifier: GPL-3.0-or-later
#include "quadric/attribute_quadric.h"
#include "support/checks.h"
#include "support/hash.h"

namespace whittle::test {
namespace {

using Form = Attribute_quadric::Form;

TEST(Quadric, has_the_coefficient_count_of_the_paper) {
  for (const std::size_t m : {3, 6, 8})
    EXPECT_EQ(sizeof(Quadric) / sizeof(double) + Attribute_quadric(Form::sparse, m).size(),
              11 + 4 * m);
}

TEST(Quadric, measures_the_plane_distance_and_predicts_the_projected_attribute) {
  const Attribute_quadric form(Form::sparse, 1);
  const double at_u = 4;
  const double at_v = -1;
  Quadric q{};
  std::vector<double> wedge(form.size());
  form.add_face({{2, 0, 0}, {0, 1, 0}, &at_u, &at_v}, q.a, wedge.data());
  form.eliminate(wedge.data(), q);
  double value = 0;
  form.solve(wedge.data(), {1, 3, 5}, &value);
  EXPECT_NEAR(q({1, 3, 5}), 25, 1e-12);
  EXPECT_NEAR(value, 2 - 3, 1e-12);
  const double change = 0.5;
  EXPECT_NEAR(form.excess(wedge.data(), &change), 0.25, 1e-12);
}

TEST(Quadric, both_forms_vanish_on_their_face) {
  for (const Form kind : {Form::sparse, Form::dense}) {
    const Attribute_quadric form(kind, 2);
    const Vec2 at_u{0.3, -2};
    const Vec2 at_v{1, 0.5};
    const Vec3 u{1, 2, 0.5};
    const Vec3 v{-1, 0.2, 1};
    Quadric q{};
    std::vector<double> wedge(form.size());
    form.add_face({u, v, at_u.data(), at_v.data()}, q.a, wedge.data());
    form.eliminate(wedge.data(), q);
    Vec2 values{};
    form.solve(wedge.data(), 0.25 * u + 0.5 * v, values.data());
    EXPECT_NEAR(q(0.25 * u + 0.5 * v), 0, 1e-9);
    EXPECT_NEAR(values[0], 0.575, 1e-9);
    EXPECT_NEAR(values[1], -0.25, 1e-9);
  }
}

TEST(Quadric, minimum_obeys_the_volume_plane_and_reports_singular_systems) {
  Quadric q{};
  q.add_squared({1, 0, 0}, -1, 1);
  EXPECT_FALSE(minimize(q, {}, 0, nullptr));
  q.add_squared({0, 1, 0}, -2, 1);
  q.add_squared({0, 0, 1}, -3, 1);
  EXPECT_EQ(minimize(q, {}, 0, nullptr), (Vec3{1, 2, 3}));
  const Plane plane{{1, 1, 0}, 5};
  EXPECT_EQ(minimize(q, {}, 0, &plane), (Vec3{2, 3, 3}));
}

}  // namespace
}  // namespace whittle::test
