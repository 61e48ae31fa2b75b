// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/self_intersections.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/hash.h"
#include "support/parts.h"
#include "support/property.h"

namespace whittle::test {
namespace {

/// Returns the result.
Indexed_mesh expect_bound(const Indexed_mesh& input, const Simplify_options& options) {
  const double error = options.error->in_units(1);
  Indexed_mesh output = input;
  const Report report = simplify(output, options);
  EXPECT_LE(report.certified_error.value(), error);
  EXPECT_LE(hausdorff_by_cgal(input, output, 0.01 * error), *report.certified_error + 0.01 * error);
  EXPECT_TRUE(same_manifold(input, output));
  return output;
}

Indexed_mesh nested_spheres() { return together(sphere(16), sphere(15, 0.99)); }

TEST(Bound, holds_on_borders_thin_walls_machined_parts_and_a_spike) {
  Indexed_mesh spike = plane(24);
  spike.positions[300][2] = 0.2;
  for (const Indexed_mesh& input :
       {terrain(30), nested_spheres(), spike,
        moved(table_parts().at("disk"), [](const Vec3& p) { return 0.02 * p; })}) {
    for (const Simplify_options& options :
         {within(0.02), within(0.02, Method::quadric, Engine::cgal),
          within(0.02, Method::greedy_cuts)}) {
      const Indexed_mesh output = expect_bound(input, options);
      EXPECT_LT(output.triangles.size(), 0.8 * input.triangles.size());
      EXPECT_TRUE(options.method != Method::greedy_cuts || uses_only_vertices_of(input, output));
    }
  }
}

TEST(Bound, holds_on_random_shapes_and_on_any_threads) {
  for_all_seeds(12, [](unsigned seed) {
    const Indexed_mesh input = random_shape(seed);
    Simplify_options options =
        within(0.01 + 0.02 * (seed % 5), seed % 4 == 0 ? Method::greedy_cuts : Method::quadric);
    if (seed % 4 == 1) options.effort = Effort::best;
    const Indexed_mesh output = expect_bound(input, options);
    options.threads = 1;
    EXPECT_EQ(simplified(input, options).positions, output.positions);
  });
}

TEST(Bound, holds_on_a_real_scan_and_a_real_part) {
  SKIP_WITHOUT_SHARED();
  for (const char* name : {"models/scan/rocker-arm.obj", "models/cad/fandisk.obj"}) {
    const Indexed_mesh input = read_scene(shared(name)).mesh();
    EXPECT_LT(expect_bound(input, within(0.005 * describe(input).diagonal)).triangles.size(), 600U);
  }
}

TEST(Bound, may_vary_over_the_surface) {
  Indexed_mesh input = terrain(50);
  add_attribute(input, "tolerance", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector<double>{p[0] < 0.5 ? 0.001 : 1}; });
  input.attributes[0].weight = 0;
  for (const Method method : {Method::quadric, Method::greedy_cuts}) {
    Simplify_options options = within(0.02, method);
    options.error_attribute = "tolerance";
    const Indexed_mesh output = simplified(input, options);
    const Triangle_tree tree(output.positions, output.triangles);
    std::array<double, 2> worst{};
    for (const Vec3& p : input.positions)
      worst[p[0] < 0.5 ? 0 : 1] =
          std::max(worst[p[0] < 0.5 ? 0 : 1], std::sqrt(tree.closest(p).squared_distance));
    EXPECT_LE(worst[0], 0.001);
    EXPECT_THAT(worst[1], testing::AllOf(testing::Gt(0.005), testing::Le(0.02)));
  }
}

TEST(Bound, with_a_count_the_run_stops_at_whichever_comes_first) {
  Simplify_options options = within(0.01);
  options.faces = 1000;
  Indexed_mesh mesh = sphere(20);
  EXPECT_EQ(simplify(mesh, options).stop_reason, Stop_reason::target_reached);
  options.faces = 20;
  EXPECT_EQ(simplify(mesh, options).stop_reason, Stop_reason::error_reached);
  EXPECT_THAT(message_of<Option_error>([&] { simplify(mesh, within(0.1, Method::spbm)); }),
              HasSubstr("cannot honour"));
}

TEST(Bound, includes_the_weld) {
  Indexed_mesh mesh = together(plane(4), moved(plane(4), [](const Vec3& p) {
                                 return p + Vec3{1.01, 0, 0};
                               }));
  Simplify_options options = within(0.005);
  options.weld = Length::units(0.02);
  EXPECT_THAT(message_of<Option_error>([&] { simplify(mesh, options); }), HasSubstr("welding"));
  options.error = Length::units(0.02);
  EXPECT_GE(simplify(mesh, options).certified_error, 0.01);
}

TEST(Greedy_cuts, searches_the_tolerance_for_a_count) {
  const Indexed_mesh input = terrain(50);
  Indexed_mesh output = input;
  const Report report = simplify(output, to_faces(600, Method::greedy_cuts));
  EXPECT_NEAR(report.faces_out, 570, 30);
  EXPECT_LE(errors(input, output).max, report.certified_error);
}

TEST(Greedy_cuts, closes_its_fronts_at_any_tolerance) {
  const auto check = [](unsigned seed) {
    Indexed_mesh input = seed % 8 == 0   ? cylinder(40)
                         : seed % 8 == 1 ? cube(5)
                                         : random_shape(seed);
    for (const Triangle& t : input.triangles) {
      if (seed % 3 == 0)
        input.face_groups.push_back(
            std::sin(5 * centroid(corners_of(input.positions, t))[1]) > 0.3 ? 1 : 0);
    }
    expect_bound(input, within(std::pow(10, 0.5 - 3 * unit_random(seed)), Method::greedy_cuts));
  };
  for_all_seeds(40, check);
  const unsigned whose_repairs_leave_no_cut = 244566997;
  check(whose_repairs_leave_no_cut);
}

TEST(Greedy_cuts, needs_fewer_faces_for_the_bunny_than_garland_heckbert) {
  SKIP_WITHOUT_SHARED();
  const Indexed_mesh input = read_scene(shared("models/scan/stanford-bunny.obj")).mesh();
  EXPECT_LT(simplified(input, within(0.005 * describe(input).diagonal, Method::greedy_cuts))
                .triangles.size(),
            1500U);
}

TEST(Compare, the_certified_interval_holds_a_distance_that_no_vertex_shows) {
  // Two diagonals of one skew quad: the vertices agree, and the middles do not.
  Indexed_mesh a = plane(1);
  a.positions[3][2] = 0.3;
  Indexed_mesh b = a;
  b.triangles = {{0, 1, 2}, {1, 3, 2}};
  const Comparison c = compare(Scene(a), Scene(b), {10, std::nullopt});
  EXPECT_FALSE(c.cancelled);
  EXPECT_TRUE(compare(Scene(a), Scene(b),
                      {10, std::nullopt, false, [](double share) { return share < 0.35; }})
                  .cancelled);
  const double distance = hausdorff_by_cgal(a, b, 1e-5);
  EXPECT_LE(c.max, distance + 1e-5);
  EXPECT_GE(c.certified_max, distance - 1e-5);
  EXPECT_LT(c.certified_max, 1.1 * c.max);
}

TEST(Intersection_free, nested_spheres_stay_apart) {
  EXPECT_GT(self_intersections_by_cgal(simplified(nested_spheres(), to_faces(200))), 0U);
  for (int variant = 0; variant < 4; ++variant) {
    Simplify_options options = to_faces(200);
    if (variant == 0) options.effort = Effort::best;
    if (variant > 0) options.intersection_free = true;
    if (variant == 2) options.engine = Engine::cgal;
    if (variant == 3) options.error = Length::units(0.2);
    const Indexed_mesh output = simplified(nested_spheres(), options);
    EXPECT_EQ(output.triangles.size(), 200U) << variant;
    EXPECT_EQ(self_intersections_by_cgal(output), 0U) << variant;
  }
}

TEST(Intersection_free, holds_for_the_floats_of_an_stl) {
  const Scratch folder;
  write_scene(Scene(nested_spheres()), folder / "a.off");
  ASSERT_EQ(run_whittle({"simplify", folder / "a.off", folder / "b.stl", "--faces", "200",
                         "--intersection-free"})
                .status,
            0);
  EXPECT_EQ(self_intersections_by_cgal(read_scene(folder / "b.stl").mesh()), 0U);
}

TEST(Intersection_free, crossings_of_the_input_are_reported_and_do_not_stop_the_run) {
  Indexed_mesh mesh = together(sphere(16), moved(sphere(16), [](const Vec3& p) {
                                 return p + Vec3{0.71, 0.1, 0.2};
                               }));
  EXPECT_EQ(find_self_intersections(mesh.positions, mesh.triangles).size(),
            self_intersections_by_cgal(mesh));
  Simplify_options options = to_faces(200);
  options.intersection_free = true;
  EXPECT_THAT(simplify(mesh, options).warnings, Contains(HasSubstr("the input crosses itself")));
  EXPECT_EQ(mesh.triangles.size(), 200U);
}

TEST(Best, has_less_error_than_balanced_and_keeps_attributes_whole) {
  Indexed_mesh input = torus(80, 40);
  add_attribute(input, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{0.5 + 0.3 * p[0], 0.5, 0.5 + p[2]};
  });
  Simplify_options options = to_faces(400);
  const Comparison balanced = errors(input, simplified(input, options));
  options.effort = Effort::best;
  const Indexed_mesh output = simplified(input, options);
  EXPECT_TRUE(same_manifold(input, output));
  EXPECT_LT(errors(input, output).rms, 0.98 * balanced.rms);
  EXPECT_LT(*errors(input, output).color_rms, 0.02);
}

}  // namespace
}  // namespace whittle::test
