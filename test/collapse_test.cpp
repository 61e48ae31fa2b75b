// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "support/checks.h"
#include "whittle/progressive.h"

namespace whittle::test {
namespace {

Indexed_mesh painted(Indexed_mesh mesh) {
  add_attribute(mesh, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{p[0] + 0.3 * std::sin(7 * p[1]) > 0.4 ? 1.0 : 0.0,
                               0.5 + 0.5 * std::sin(11 * p[0] * p[1]), 0.2};
  });
  return mesh;
}

class Both_engines : public testing::TestWithParam<Engine> {
 protected:
  static Simplify_options options(std::size_t faces, Method method = Method::quadric) {
    Simplify_options result = to_faces(faces, method);
    result.engine = GetParam();
    return result;
  }
};
INSTANTIATE_TEST_SUITE_P(Collapse, Both_engines, testing::Values(Engine::parallel, Engine::cgal),
                         [](const auto& engine) {
                           return engine.param == Engine::cgal ? "cgal" : "parallel";
                         });

TEST_P(Both_engines, every_method_and_switch_reaches_the_target_as_a_manifold) {
  const Indexed_mesh input = painted(torus(48, 20));
  for (const Method method : {Method::quadric, Method::gh97, Method::gh98}) {
    for (unsigned switches = 0; switches < 4; ++switches) {
      Simplify_options o = options(301, method);
      o.memoryless = (switches & 1U) != 0;
      o.preserve_volume = (switches & 2U) != 0;
      const Indexed_mesh output = simplified(input, o);
      EXPECT_EQ(output.triangles.size(), 300U);
      EXPECT_TRUE(same_manifold(input, output));
      EXPECT_THAT(output.attributes[0].values,
                  testing::Each(testing::AllOf(testing::Ge(0), testing::Le(1))));
    }
  }
}

TEST_P(Both_engines, keeps_the_volume_when_asked) {
  const Indexed_mesh input = sphere(16);
  Simplify_options o = options(100);
  o.fit = false;
  EXPECT_NEAR(describe(simplified(input, o)).volume / describe(input).volume, 1, 1e-6);
  o.preserve_volume = false;
  EXPECT_LT(describe(simplified(input, o)).volume / describe(input).volume, 0.99);
}

TEST_P(Both_engines, a_coloured_plane_stays_flat_square_and_unflipped) {
  const Indexed_mesh input = painted(plane(50));
  const Indexed_mesh output = simplified(input, options(200));
  for (const Triangle& t : output.triangles)
    EXPECT_GT(area_normal(corners_of(output.positions, t))[2], 0);
  EXPECT_LT(errors(input, output).max, 1e-5);
  EXPECT_LT(*errors(input, output).color_rms,
            0.5 * *errors(input, simplified(input, options(200, Method::gh97))).color_rms);
}

TEST_P(Both_engines, creases_simplify_along_their_length) {
  Scene scene(cube(12));
  compute_normals(scene, 30);
  const Indexed_mesh output = simplified(scene, options(12)).mesh();
  EXPECT_EQ(positions_of(output), positions_of(cube(1)));
  for (const Triangle& t : output.triangles) {
    const Vec3 n = normalized(area_normal(corners_of(output.positions, t)));
    for (const Index v : t)
      EXPECT_TRUE(std::equal(n.begin(), n.end(), row_of(output.attributes[0], v)));
  }
}

TEST_P(Both_engines, normals_keep_unit_length) {
  Indexed_mesh input = sphere(12);
  add_attribute(input, "normal", Attribute_kind::normal,
                [](const Vec3& p) { return std::vector<double>(p.begin(), p.end()); });
  const Indexed_mesh output = simplified(input, options(80));
  for (std::size_t v = 0; v < output.positions.size(); ++v) {
    const double* n = row_of(output.attributes[0], v);
    EXPECT_NEAR(length({n[0], n[1], n[2]}), 1, 1e-12);
    EXPECT_GT(dot({n[0], n[1], n[2]}, normalized(output.positions[v])), 0.99);
  }
}

TEST_P(Both_engines, locks_hold_exactly) {
  const Indexed_mesh input = terrain(30);
  Simplify_options o = options(300);
  o.lock_border = true;
  o.locked_vertices = {400, 401, 555};
  const Indexed_mesh output = simplified(input, o);
  EXPECT_EQ(describe(output).border_edges, 120U);
  const std::set<Vec3> kept = positions_of(output);
  for (const Index v : {0, 1, 30, 31, 400, 401, 555, 960})
    EXPECT_EQ(kept.count(input.positions[v]), 1U) << v;
}

TEST_P(Both_engines, cancelling_leaves_the_mesh_unchanged) {
  Indexed_mesh mesh = sphere(40);
  Simplify_options o = options(100);
  o.progress = [](double share) { return share < 0.2; };
  EXPECT_EQ(simplify(mesh, o).stop_reason, Stop_reason::cancelled);
  EXPECT_EQ(mesh.triangles, sphere(40).triangles);
}

TEST(Collapse, a_weighted_scalar_draws_faces_to_where_it_varies) {
  Indexed_mesh input = plane(40);
  add_attribute(input, "heat", Attribute_kind::scalar, [](const Vec3& p) {
    return std::vector<double>{p[0] < 0.5 ? 0 : std::sin(8 * pi * p[0]) * std::sin(9 * p[1])};
  });
  const Indexed_mesh output = simplified(input, to_faces(200));
  EXPECT_LT(std::count_if(output.positions.begin(), output.positions.end(),
                          [](const Vec3& p) { return p[0] < 0.45; }),
            8);
}

TEST(Collapse, a_plane_grows_no_giant_fan) {
  const Indexed_mesh output = simplified(plane(100), to_faces(500));
  std::vector<int> valence(output.positions.size());
  for (const Triangle& t : output.triangles) {
    for (const Index v : t) ++valence[v];
  }
  EXPECT_LE(*std::max_element(valence.begin(), valence.end()), 12);
}

TEST(Collapse, quality_does_not_depend_on_units) {
  const Indexed_mesh input = terrain(50);
  const double reference = errors(input, simplified(input, to_faces(400))).rms;
  for (const double scale : {1e-9, 1e9}) {
    const Indexed_mesh scaled = moved(input, [&](const Vec3& p) { return scale * p; });
    EXPECT_NEAR(errors(scaled, simplified(scaled, to_faces(400))).rms / scale, reference,
                0.05 * reference);
  }
}

TEST(Collapse, many_blocks_give_one_result_on_any_threads) {
  const Indexed_mesh input = painted(torus(200, 80));
  Simplify_options options = to_faces(2000);
  const Indexed_mesh parallel = simplified(input, options);
  options.threads = 1;
  const Indexed_mesh serial = simplified(input, options);
  EXPECT_EQ(parallel.positions, serial.positions);
  EXPECT_EQ(parallel.triangles, serial.triangles);
  EXPECT_EQ(parallel.attributes[0].values, serial.attributes[0].values);
}

TEST(Collapse, rough_early_passes_keep_the_volume_and_cost_no_quality) {
  const Indexed_mesh input = painted(torus(240, 100));
  Simplify_options options = to_faces(600);
  options.effort = Effort::fast;
  const Indexed_mesh rough = simplified(input, options);
  EXPECT_TRUE(same_manifold(input, rough));
  EXPECT_NEAR(describe(simplified(sphere(60), options)).volume / describe(sphere(60)).volume, 1,
              1e-6);
  // A recorded run is never rough.
  const Comparison exact = errors(Scene(input), make_progressive(Scene(input), options)->scene());
  EXPECT_LT(errors(input, rough).rms, 1.08 * exact.rms);
  EXPECT_LT(*errors(input, rough).color_rms, 1.08 * *exact.color_rms);
}

TEST(Collapse, the_fit_draws_no_shell_toward_another_that_lies_close) {
  const Indexed_mesh input = together(sphere(24), sphere(24, 1.004));
  Simplify_options options = to_faces(400);
  const Indexed_mesh output = simplified(input, options);
  const std::vector<Index> pieces = connected_pieces(output.triangles, output.positions.size());
  std::map<Index, double> volumes;
  for (std::size_t f = 0; f < pieces.size(); ++f) {
    const Corners t = corners_of(output.positions, output.triangles[f]);
    volumes[pieces[f]] += dot(t[0], area_normal(t)) / 6;
  }
  ASSERT_EQ(volumes.size(), 2U);
  const auto [inner, outer] = std::minmax(volumes.begin()->second, volumes.rbegin()->second);
  EXPECT_NEAR(std::cbrt(outer / inner), 1.004, 0.0005);
}

TEST(Collapse, real_models_meet_their_error_targets) {
  SKIP_WITHOUT_SHARED();
  const auto result = [](const char* name, std::size_t faces) {
    const Scene input = read_scene(shared(name));
    const Scene output = simplified(input, to_faces(faces));
    EXPECT_TRUE(same_manifold(input, output)) << name;
    return errors(input, output);
  };
  const Comparison bunny = result("models/scan/stanford-bunny.obj", 1000);
  EXPECT_LT(bunny.rms / bunny.diagonal, 0.9 * 972e-6);
  const Comparison mandrill = result("models/color/mandrill.ply", 1000);
  EXPECT_LT(*mandrill.color_rms, 0.125);
  EXPECT_LT(mandrill.max, 1e-5);
  const Comparison ape = result("models/color/ape.ply", 500);
  EXPECT_LT(*ape.color_rms, 0.0167);
  EXPECT_LT(ape.rms / ape.diagonal, 0.002);
}

TEST(Compare, measures_a_known_gap) {
  const Comparison c = errors(plane(3), moved(plane(5), [](const Vec3& p) {
                                return p + Vec3{0, 0, 0.25};
                              }));
  EXPECT_NEAR(c.rms, 0.25, 1e-12);
  EXPECT_NEAR(c.max, 0.25, 1e-12);
  EXPECT_NEAR(c.normal_rms, 0, 1e-12);
  EXPECT_NEAR(errors(cube(1), moved(cube(2), [](const Vec3& p) { return 2 * p; })).volumes[1], 64,
              1e-9);
}

}  // namespace
}  // namespace whittle::test
