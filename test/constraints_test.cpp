// SPDX-License-Identifier: GPL-3.0-or-later
#include <map>

#include "support/checks.h"

namespace whittle::test {
namespace {

std::set<std::set<Vec3>> faces_of(const Indexed_mesh& mesh) {
  std::set<std::set<Vec3>> faces;
  for (const Triangle& t : mesh.triangles)
    faces.insert({mesh.positions[t[0]], mesh.positions[t[1]], mesh.positions[t[2]]});
  return faces;
}

TEST(Constraints, edges_stay_exactly_at_every_effort) {
  const Indexed_mesh input = torus(48, 24);
  Simplify_options options = to_faces(400);
  for (std::size_t f = 0; f < input.triangles.size(); f += 61)
    options.constrained_edges.push_back({input.triangles[f][0], input.triangles[f][2]});
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    options.effort = effort;
    const auto faces = faces_of(simplified(input, options));
    EXPECT_LE(faces.size(), 400U);
    for (const auto& edge : options.constrained_edges) {
      EXPECT_EQ(std::count_if(faces.begin(), faces.end(),
                              [&](const std::set<Vec3>& face) {
                                return face.count(input.positions[edge[0]]) +
                                           face.count(input.positions[edge[1]]) ==
                                       2;
                              }),
                2);
    }
  }
  options = to_faces(400, Method::spbm);
  options.constrained_edges = {{0, 1}};
  EXPECT_THROW(check_options(options), Option_error);
}

TEST(Constraints, an_unused_copy_of_a_vertex_stands_for_it) {
  Indexed_mesh input = torus(48, 24);
  const Triangle face = input.triangles[100];
  const auto copy = static_cast<Index>(input.positions.size());
  for (const Index v : {Index{700}, face[0], face[1]})
    input.positions.push_back(input.positions[v]);
  Simplify_options options = to_faces(100);
  options.locked_vertices = {copy};
  options.feature_edges = {{copy + 1, copy + 2}};
  const Indexed_mesh output = simplified(input, options);
  EXPECT_LE(output.triangles.size(), 100U);
  for (const Index v : {copy, copy + 1, copy + 2})
    EXPECT_THAT(output.positions, Contains(input.positions[v]));
}

TEST(Constraints, a_feature_curve_shortens_along_its_own_course) {
  // A ring drawn on a plane, where nothing else would hold it.
  const auto polar = [](double u, double v) {
    return Vec3{(1 + u) * std::cos(2 * pi * v), (1 + u) * std::sin(2 * pi * v), 0};
  };
  const Indexed_mesh input =
      joined(grid(10, 120, [&](double u, double v) { return polar(u, v < 1 ? v : 0); }));
  const auto on_ring = [](const Vec3& p) { return std::abs(length(p) - 1.5) < 1e-12; };
  Simplify_options options = to_faces(160);
  for (const Triangle& t : input.triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (on_ring(input.positions[t[k]]) && on_ring(input.positions[t[next_corner(k)]]))
        options.feature_edges.push_back({t[k], t[next_corner(k)]});
    }
  }
  for (int variant = 0; variant < 4; ++variant) {
    options.effort = variant == 0 ? Effort::fast : variant == 1 ? Effort::best : Effort::balanced;
    options.engine = variant == 3 ? Engine::cgal : Engine::parallel;
    const auto faces = faces_of(simplified(input, options));
    EXPECT_LE(faces.size(), 160U);
    std::map<double, Vec3> ring;
    for (const std::set<Vec3>& face : faces) {
      for (const Vec3& p : face) {
        if (on_ring(p)) ring[std::atan2(p[1], p[0])] = p;
      }
    }
    EXPECT_THAT(ring.size(), testing::AllOf(testing::Ge(16U), testing::Le(50U))) << variant;
    Vec3 last = ring.rbegin()->second;
    for (const auto& entry : ring) {
      const auto has_edge = [&](const std::set<Vec3>& face) {
        return face.count(last) + face.count(entry.second) == 2;
      };
      EXPECT_EQ(std::count_if(faces.begin(), faces.end(), has_edge), 2) << variant;
      last = entry.second;
    }
  }
}

TEST(Constraints, a_feature_angle_keeps_corners_at_any_count) {
  Simplify_options options = to_faces(4);
  options.feature_angle = 60;
  Indexed_mesh mesh = cube(6);
  EXPECT_THAT(simplify(mesh, options).warnings, Contains(HasSubstr("feature curve")));
  EXPECT_EQ(positions_of(mesh), positions_of(cube(1)));
}

TEST(Constraints, faces_outside_a_region_stay_exactly) {
  const Indexed_mesh input = sphere(16);
  Indexed_mesh outside = input;
  outside.triangles.clear();
  Simplify_options options = to_faces(1200);
  options.region.emplace();
  for (Index f = 0; f < input.triangles.size(); ++f) {
    if (centroid(corners_of(input.positions, input.triangles[f]))[2] > 0) {
      options.region->push_back(f);
    } else {
      outside.triangles.push_back(input.triangles[f]);
    }
  }
  for (const Effort effort : {Effort::balanced, Effort::best}) {
    options.effort = effort;
    const auto kept = faces_of(outside);
    const auto faces = faces_of(simplified(input, options));
    EXPECT_LE(faces.size(), 1200U);
    EXPECT_TRUE(std::includes(faces.begin(), faces.end(), kept.begin(), kept.end()));
  }
  options.region = {{5000}};
  EXPECT_THAT(message_of<Option_error>([&] { simplified(input, options); }),
              HasSubstr("face 5000"));
}

TEST(Constraints, importance_draws_faces_under_a_count) {
  Indexed_mesh input = sphere(32);
  add_attribute(input, "care", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector{p[2] > 0 ? 8.0 : 1.0}; });
  Simplify_options options = to_faces(1000);
  options.importance = "care";
  for (const Engine engine : {Engine::parallel, Engine::cgal}) {
    options.engine = engine;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_NEAR(output.triangles.size(), 999, 1);
    // Costs grow as the cube of a face's area, so they level out at four times the density.
    EXPECT_NEAR(faces_where(output, [](const Vec3& p) { return p[2] > 0; }).triangles.size(), 800,
                60);
  }
  options.importance = "other";
  EXPECT_THAT(message_of<Option_error>([&] { simplified(input, options); }), HasSubstr("'other'"));
}

}  // namespace
}  // namespace whittle::test
