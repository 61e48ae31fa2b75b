// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

/// The mesh of the binary STL that a run writes, which is checked against the certificate.
Indexed_mesh written(const Indexed_mesh& input, const Simplify_options& options,
                     Report* report = nullptr) {
  const Scratch folder;
  Scene scene(input);
  round_for_output(scene, folder / "out.stl");
  const Report own = simplify(scene, options);
  write_scene(scene, folder / "out.stl");
  Indexed_mesh result = joined(read_scene(folder / "out.stl").mesh());
  EXPECT_TRUE(same_manifold(input, result));
  EXPECT_EQ(self_intersections_by_cgal(result), 0U);
  if (options.error) {
    const double bound = own.certified_error.value_or(infinity);
    EXPECT_LE(bound, options.error->in_units(1));
    EXPECT_LE(sampled_hausdorff_by_cgal(input, result), bound);
  }
  if (report != nullptr) *report = own;
  return result;
}

Simplify_options as_cad(Simplify_options options) {
  options.cad = true;
  return options;
}

Simplify_options for_simulation(double error, double max_edge) {
  Simplify_options options = within(error);
  options.min_angle = 25;
  options.max_edge = Length::units(max_edge);
  return options;
}

double area_at_height(const Indexed_mesh& mesh, double z) {
  double sum = 0;
  for (const Triangle& t : mesh.triangles) {
    const Corners c = corners_of(mesh.positions, t);
    if (std::abs(c[0][2] - z) + std::abs(c[1][2] - z) + std::abs(c[2][2] - z) < 1e-9)
      sum += area(c);
  }
  return sum;
}

TEST(Cad, planes_and_corners_stay_and_a_bore_is_an_even_prism_of_its_diameter) {
  const Indexed_mesh input = flange();
  for (const Simplify_options& options : {within(0.05), to_faces(500)}) {
    const Indexed_mesh result = written(input, as_cad(options));
    EXPECT_LE(result.triangles.size(), options.faces.value_or(700));
    for (const double z : {0, 8, 16})
      EXPECT_NEAR(area_at_height(result, z) / area_at_height(input, z), 1, 0.02) << z;
    for (const Vec2& corner : rectangle(60, 24))
      EXPECT_THAT(result.positions, Contains(Vec3{corner[0], corner[1], 8}));
    std::vector<double> angles;
    Box radii;
    for (const Vec3& p : result.positions) {
      const double radius = std::hypot(p[0] - 10, p[1] - 12);
      if (radius > 3) continue;
      radii.add(Vec3{radius, 0, 0});
      if (p[2] == 0) angles.push_back(std::atan2(p[1] - 12, p[0] - 10));
    }
    std::sort(angles.begin(), angles.end());
    const double step = 2 * pi / static_cast<double>(angles.size());
    for (std::size_t i = 1; i < angles.size(); ++i)
      EXPECT_NEAR(angles[i] - angles[i - 1], step, 1e-4);
    EXPECT_LT(angles.size(), 24U);
    EXPECT_LT(radii.diagonal(), 1e-5);
    EXPECT_NEAR(radii.center()[0] * std::sqrt(std::sin(step) / step), 1.625, 0.002);
  }
}

TEST(Cad, a_plane_keeps_its_corners_among_fillets) {
  SKIP_WITHOUT_STEP();
  Indexed_mesh part = read_scene(design("rounded_tray")).mesh();
  part.face_attributes.clear();
  simplify(part, as_cad(within(0.5)));
  EXPECT_NEAR(area_at_height(part, 0), 75 * 55, 1e-6);
}

TEST(Cad, flat_faces_shade_flat_and_round_ones_round) {
  Scene scene(flange());
  compute_normals(scene, 100);
  simplify(scene, as_cad(within(0.05)));
  const Indexed_mesh result = scene.mesh();
  ASSERT_EQ(result.attributes.size(), 1U);
  for (const Triangle& t : result.triangles) {
    const Corners c = corners_of(result.positions, t);
    const bool in_bore = std::all_of(
        c.begin(), c.end(), [](const Vec3& p) { return std::hypot(p[0] - 10, p[1] - 12) < 3; });
    if (!in_bore && c[0][2] + c[1][2] + c[2][2] != 0) continue;
    for (std::size_t k = 0; k < 3; ++k) {
      const double* n = &result.attributes[0].values[3 * std::size_t{t[k]}];
      EXPECT_GT(dot(Vec3{n[0], n[1], n[2]},
                    in_bore ? normalized(Vec3{10 - c[k][0], 12 - c[k][1], 0}) : Vec3{0, 0, -1}),
                0.9999);
    }
  }
}

TEST(Cad, only_a_part_without_the_flag_gets_the_hint) {
  const auto hints = [](Indexed_mesh mesh, const Simplify_options& options) {
    return simplify(mesh, options).looks_like_cad;
  };
  EXPECT_TRUE(hints(flange(), within(0.05)));
  EXPECT_FALSE(hints(flange(), as_cad(within(0.05))));
  EXPECT_FALSE(hints(torus(30, 20), within(0.05)));
}

TEST(Remeshing, angles_rise_and_edges_shorten_within_the_error) {
  const std::vector<std::pair<Indexed_mesh, Simplify_options>> jobs{
      {as_exported(flange(), 1), for_simulation(0.1, 5)},
      {flange(), as_cad(for_simulation(0.1, 5))},
      {terrain(30), for_simulation(0.005, 0.1)},
      {cylinder(64), for_simulation(0.01, 0.5)}};
  for (const auto& [input, options] : jobs) {
    SCOPED_TRACE(fmt::format("{} faces, cad {}", input.triangles.size(), options.cad));
    Report report;
    const Description result = describe(written(input, options, &report));
    EXPECT_LE(result.longest_edge, options.max_edge.value_or(Length::units(0)).in_units(1));
    EXPECT_LE(200 * result.faces_under_20_degrees, result.faces);
    EXPECT_GT(result.min_angle, 10);
    EXPECT_EQ(report.faces_under_min_angle > 0U, result.min_angle < 25);
  }
}

TEST(Remeshing, a_corner_that_is_too_sharp_is_counted) {
  Report report;
  written(machined({{0, 0}, {40, -3}, {40, 3}}, 5, {}), as_cad(for_simulation(0.01, 5)), &report);
  EXPECT_GE(report.faces_under_min_angle, 2U);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("keep an angle under 25")));
}

TEST(Remeshing, an_angle_needs_no_longest_edge) {
  Simplify_options options = as_cad(for_simulation(0.1, 5));
  options.max_edge.reset();
  const Description result = describe(written(as_exported(flange(), 2), options));
  EXPECT_LT(result.faces_under_20_degrees, result.faces / 50);
}

TEST(Remeshing, tetgen_fills_the_result) {
  const Scratch folder;
  if (std::system(fmt::format("command -v tetgen > '{}'", (folder / "log").string()).c_str()) != 0)
    GTEST_SKIP() << "tetgen is absent";
  const Indexed_mesh surface = written(as_exported(flange(), 2), as_cad(for_simulation(0.1, 5)));
  write_scene(Scene(surface), folder / "part.off");
  ASSERT_EQ(std::system(fmt::format("tetgen -pYQz '{}'", (folder / "part.off").string()).c_str()),
            0);
  std::istringstream nodes(contents(folder / "part.1.node"));
  std::istringstream cells(contents(folder / "part.1.ele"));
  std::size_t count = 0;
  std::size_t skipped = 0;
  nodes >> count >> skipped >> skipped >> skipped;
  std::vector<Vec3> points(count);
  for (Vec3& p : points) nodes >> skipped >> p[0] >> p[1] >> p[2];
  cells >> count >> skipped >> skipped;
  double volume = 0;
  for (Triangle t{}; cells >> skipped >> t[0] >> t[1] >> t[2] >> count;)
    volume += std::abs(dot(area_normal(corners_of(points, t)), points[count] - points[t[0]])) / 6;
  EXPECT_NEAR(volume / describe(surface).volume, 1, 1e-6);
}

TEST(Enclosing, the_hull_contains_the_solid) {
  const std::vector<std::pair<Indexed_mesh, Simplify_options>> jobs{
      {as_exported(flange(), 3), within(0.1)},
      {as_exported(flange(), 4), to_faces(200)},
      {torus(60, 30), within(0.05)},
      {sphere(12), to_faces(20)}};
  for (auto [input, options] : jobs) {
    options.enclose = true;
    const Indexed_mesh hull = written(input, options);
    EXPECT_TRUE(encloses_by_cgal(hull, input));
    EXPECT_LE(hull.triangles.size(), options.faces.value_or(input.triangles.size() / 3));
    options.enclose = false;
    EXPECT_FALSE(encloses_by_cgal(simplified(input, options), input));
  }
}

TEST(Enclosing, a_sheet_is_refused_and_a_solid_that_is_inside_out_is_turned) {
  Simplify_options options = within(0.05);
  options.enclose = true;
  EXPECT_THAT(message_of<Input_error>([&] { simplified(terrain(10), options); }),
              HasSubstr("not closed"));
  const Indexed_mesh inside_out = moved(sphere(6), [](const Vec3& p) { return -p; });
  EXPECT_GT(describe(simplified(inside_out, options)).volume, -describe(inside_out).volume);
}

TEST(Enclosing, pieces_that_cross_are_refused_and_those_apart_are_not) {
  Simplify_options options = within(0.05);
  options.enclose = true;
  const auto two_spheres = [](Index size, double gap) {
    const auto aside = [gap](const Vec3& p) { return p + Vec3{2 + gap, 0.013, 0.007}; };
    return together(sphere(size), moved(sphere(size), aside));
  };
  EXPECT_THAT(message_of<Input_error>([&] { simplified(two_spheres(12, -1), options); }),
              HasSubstr("no hull fits around it near (0."));
  const Indexed_mesh apart = two_spheres(6, 0.5);
  EXPECT_TRUE(encloses_by_cgal(simplified(apart, options), apart));
}

}  // namespace

}  // namespace whittle::test
