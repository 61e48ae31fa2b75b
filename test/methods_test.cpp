// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/checks.h"
#include "support/parts.h"
#include "support/property.h"

namespace whittle::test {
namespace {

TEST(Methods, energy_and_decimation_keep_the_topology_and_meet_the_count) {
  for_all_seeds(30, [](unsigned seed) {
    const Indexed_mesh input = random_shape(seed);
    const Method method = seed % 2 == 0 ? Method::energy : Method::decimate;
    const Indexed_mesh output = simplified(input, to_faces(70, method));
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_NEAR(output.triangles.size(), 69, 1);
    EXPECT_TRUE(method == Method::energy || uses_only_vertices_of(input, output));
  });
}

TEST(Methods, each_has_a_plain_form_with_more_error) {
  const Indexed_mesh input =
      moved(torus(60, 30), [](const Vec3& p) { return (1 + 0.1 * std::sin(5 * p[0])) * p; });
  for (const Method method :
       {Method::quadric, Method::gh97, Method::gh98, Method::spbm, Method::face_clustering,
        Method::energy, Method::decimate, Method::vertex_clustering}) {
    Simplify_options options = to_faces(500, method);
    const double usual = errors(input, simplified(input, options)).rms;
    options.plain = true;
    const Indexed_mesh plain = simplified(input, options);
    EXPECT_LE(plain.triangles.size(), 500U) << to_string(method);
    EXPECT_THAT(errors(input, plain).rms / usual, testing::AllOf(testing::Gt(1), testing::Lt(5)))
        << to_string(method);
    options.fit = true;
    EXPECT_THROW(check_options(options), Option_error);
  }
}

TEST(Methods, each_shortens_a_border_in_both_its_forms) {
  const Indexed_mesh input = grid(30, 30, [](double u, double v) {
    return Vec3{u, v, 0.2 * std::sin(4 * u + 3 * v * v)};
  });
  for (const Method method :
       {Method::quadric, Method::gh97, Method::gh98, Method::spbm, Method::face_clustering,
        Method::energy, Method::decimate, Method::vertex_clustering}) {
    for (const bool plain : {false, true}) {
      Simplify_options options = to_faces(200, method);
      options.plain = plain;
      EXPECT_LT(describe(simplified(input, options)).border_edges, 80U)
          << to_string(method) << (plain ? ", plain" : "");
    }
  }
}

TEST(Methods, energy_follows_colours_and_holds_a_border) {
  Indexed_mesh input = plane(40);
  add_attribute(input, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{p[0] > 0.3 + 0.2 * std::sin(5 * p[1]) ? 1.0 : 0.0, 0, 0};
  });
  const Comparison c = errors(input, simplified(input, to_faces(200, Method::energy)));
  EXPECT_LT(*c.color_rms, 0.04);
  EXPECT_LT(c.max, 1e-3);
}

TEST(Methods, decimation_keeps_corners_and_complex_vertices) {
  EXPECT_EQ(positions_of(simplified(cube(9), to_faces(12, Method::decimate))),
            positions_of(cube(1)));
  const Indexed_mesh finned = joined(together(plane(16), grid(16, 16, [](double u, double v) {
                                                return Vec3{0.5, u, v};
                                              })));
  const Description output = describe(simplified(finned, to_faces(100, Method::decimate)));
  EXPECT_LE(output.faces, 100U);
  EXPECT_EQ(output.non_manifold_edges, 16U);
}

TEST(Methods, vertex_clustering_takes_a_cell_size_or_a_count) {
  const Indexed_mesh input = sphere(40);
  Simplify_options options;
  options.method = Method::vertex_clustering;
  options.cell_size = Length::units(0.25);
  const double by_quadric = errors(input, simplified(input, options)).rms;
  options.representative = Representative::weighted;
  const Indexed_mesh weighted = simplified(input, options);
  EXPECT_TRUE(uses_only_vertices_of(input, weighted));
  EXPECT_LT(errors(input, weighted).max, 0.25);
  EXPECT_LT(by_quadric, errors(input, weighted).rms);
  EXPECT_NEAR(simplified(input, to_faces(1000, Method::vertex_clustering)).triangles.size(), 975,
              25);
  options.cell_size = Length::units(100);
  EXPECT_THAT(simplified(input, options).triangles, testing::Not(IsEmpty()));
}

TEST(Methods, a_stack_of_cubes_fuses_into_one_block) {
  for (const Index size : {1U, 2U}) {
    Indexed_mesh stack;
    for (int i = 0; i < 1000; ++i)
      stack = together(std::move(stack), moved(cube(size), [i](const Vec3& p) {
                         return 0.49 * p + Vec3{std::floor(i / 100.0), std::floor(i % 100 / 10.0),
                                                1.0 * (i % 10)};
                       }));
    Simplify_options options = to_faces(100);
    options.pair_distance = Length::units(0.05);
    EXPECT_THAT(simplify(stack, options).warnings, Contains(HasSubstr("parts 1000 -> 1")));
    EXPECT_LE(stack.triangles.size(), 100U);
    EXPECT_TRUE(same_manifold(cube(1), stack));
    EXPECT_NEAR(describe(stack).volume, std::pow(9.98, 3), 1);
  }
}

TEST(Methods, each_takes_real_files_and_keeps_their_attributes) {
  SKIP_WITHOUT_SHARED();
  for (const char* name : {"models/textured/CesiumMan.glb", "models/messy/beetle.obj",
                           "formats/OBJ/spider.obj", "models/messy/octagonal_pocket.stl"}) {
    const Scene input = read_scene(shared(name));
    for (const Method method : {Method::spbm, Method::face_clustering, Method::greedy_cuts,
                                Method::energy, Method::decimate, Method::vertex_clustering}) {
      const Scene output = simplified(input, to_faces(input.faces() / 2, method));
      EXPECT_LT(output.faces(), 0.8 * static_cast<double>(input.faces()))
          << name << ' ' << to_string(method);
      EXPECT_EQ(describe(output).attributes, describe(input).attributes);
      EXPECT_LT(errors(input, output).rms, 0.01 * describe(input).diagonal)
          << name << ' ' << to_string(method);
    }
  }
}

TEST(Methods, each_keeps_the_locked_border_of_a_sheet_with_one_side_or_two) {
  const Indexed_mesh front = terrain(12);
  Indexed_mesh both = front;
  for (const Triangle& t : front.triangles) both.triangles.push_back({t[0], t[2], t[1]});
  for (const Method method :
       {Method::quadric, Method::energy, Method::spbm, Method::face_clustering, Method::greedy_cuts,
        Method::decimate, Method::vertex_clustering}) {
    for (const Indexed_mesh& input : {front, both}) {
      Simplify_options options = to_faces(input.triangles.size() / 3, method);
      options.lock_border = true;
      const std::set<Vec3> kept = positions_of(simplified(input, options));
      for (const Vec3& p : input.positions) {
        if (p[0] != 0 && p[0] != 1 && p[1] != 0 && p[1] != 1) continue;
        EXPECT_EQ(kept.count(p), 1U) << to_string(method) << ", " << input.triangles.size();
      }
    }
  }
}

}  // namespace
}  // namespace whittle::test
