// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

TEST(Messy, a_flat_shaded_model_reaches_the_target_with_face_normals) {
  Scene scene(sphere(16));
  compute_normals(scene, 0);
  const Indexed_mesh output = simplified(scene, to_faces(200)).mesh();
  EXPECT_EQ(output.triangles.size(), 200U);
  for (const Triangle& t : output.triangles) {
    const double* n = row_of(output.attributes[0], t[1]);
    EXPECT_GT(dot({n[0], n[1], n[2]}, normalized(area_normal(corners_of(output.positions, t)))),
              0.999);
  }
}

TEST(Messy, a_gridded_cube_becomes_twelve_faces_with_exact_corners) {
  const Indexed_mesh output = simplified(cube(240), to_faces(12));
  EXPECT_EQ(output.triangles.size(), 12U);
  EXPECT_EQ(positions_of(output), positions_of(cube(1)));
}

TEST(Messy, a_scan_with_many_charts_reaches_the_target) {
  SKIP_WITHOUT_SHARED();
  const Scene input = read_scene(shared("models/textured/banana/textured_simple_reoriented.obj"));
  const Scene output = simplified(input, to_faces(500));
  EXPECT_EQ(output.faces(), 500U);
  EXPECT_LT(*errors(input, output).color_rms, 0.0127);
}

TEST(Messy, the_mirror_line_of_mirrored_uvs_holds) {
  Indexed_mesh input = moved(terrain(40), [](const Vec3& p) {
    return Vec3{2 * p[0] - 1, p[1], 0.2 * p[2]};
  });
  add_attribute(input, "texcoord", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector<double>{std::abs(p[0]), p[1]};
  });
  const Indexed_mesh output = simplified(input, to_faces(100));
  for (const Triangle& t : output.triangles) {
    const auto [left, right] = std::minmax(
        {output.positions[t[0]][0], output.positions[t[1]][0], output.positions[t[2]][0]});
    EXPECT_TRUE(left > -0.005 || right < 0.005) << left << " " << right;
  }
}

TEST(Messy, material_borders_and_assignments_hold) {
  Indexed_mesh input = sphere(20);
  for (const Triangle& t : input.triangles)
    input.face_groups.push_back(
        point_at(corners_of(input.positions, t), {0.3, 0.3, 0.4})[2] > 0 ? 1 : 0);
  const Indexed_mesh output = simplified(input, to_faces(120));
  EXPECT_TRUE(same_manifold(input, output));
  for (std::size_t f = 0; f < output.triangles.size(); ++f) {
    for (const Index v : output.triangles[f])
      EXPECT_GT(output.positions[v][2] * (output.face_groups[f] == 1 ? 1 : -1), -0.02);
  }
}

TEST(Messy, an_untextured_part_stays_untextured) {
  const Scratch folder;
  folder.write("a.mtl", "newmtl wood\nKd 1 0 0\nnewmtl plain\nKd 0 1 0\n");
  const Scene input =
      read_scene(folder.write("a.obj",
                              "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 2 1 "
                              "0\nv .5 .5 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt .5 .5\n"
                              "usemtl wood\nf 1/1 2/2 7/5\nf 2/2 3/3 7/5\nf 3/3 4/4 7/5\nf 4/4 1/1 "
                              "7/5\nusemtl plain\nf 2 5 6 3\n"));
  write_scene(simplified(input, to_faces(4)), folder / "b.obj");
  EXPECT_THAT(contents(folder / "b.obj"),
              testing::ContainsRegex(
                  "usemtl wood\n(f( [0-9]/[0-9]+){3}\n){2}usemtl plain\n(f( [0-9]){3}\n){2}$"));
  EXPECT_LT(*errors(input, read_scene(folder / "b.obj")).color_rms, 1e-9);
}

TEST(Messy, tiles_with_locked_borders_still_meet) {
  const auto tile = [](double left) {
    Simplify_options options = to_faces(400);
    options.lock_border = true;
    return simplified(grid(32, 32,
                           [&](double u, double v) {
                             return Vec3{left + u, v, 0.1 * std::sin(5 * (left + u) + 4 * v)};
                           }),
                      options);
  };
  const Description both = describe(joined(together(tile(0), tile(1))));
  EXPECT_EQ(both.border_loops, 1U);
  EXPECT_EQ(both.border_edges, 6U * 32);
}

TEST(Messy, a_terrain_far_from_the_origin_loses_nothing) {
  const Indexed_mesh near = moved(terrain(60), [](const Vec3& p) {
    return Vec3{50 * p[0], 50 * p[1], p[2]};
  });
  const Indexed_mesh far = moved(near, [](const Vec3& p) { return p + Vec3{5e5, 5e6, 300}; });
  const Indexed_mesh output = simplified(far, to_faces(600));
  EXPECT_NEAR(errors(far, output).rms / errors(near, simplified(near, to_faces(600))).rms, 1, 0.05);
  const Scratch folder;
  for (const char* name : {"a.obj", "a.off", "a.ply", "a.stl"}) {
    write_scene(Scene(output), folder / name, {std::string(name) == "a.stl"});
    EXPECT_EQ(positions_of(read_scene(folder / name).mesh()), positions_of(output)) << name;
  }
  write_scene(Scene(output), folder / "a.glb");
  EXPECT_LT(errors(Scene(output), read_scene(folder / "a.glb")).max, 1e-5);
}

TEST(Messy, a_thin_tube_stays_a_manifold_and_says_why_it_stopped) {
  const Indexed_mesh input = joined(grid(3, 200, [](double u, double v) {
    return Vec3{std::cos(u < 1 ? 2 * pi * u : 0), std::sin(u < 1 ? 2 * pi * u : 0), 500 * v};
  }));
  Indexed_mesh output = input;
  const Report report = simplify(output, to_faces(4));
  EXPECT_EQ(report.faces_out, 6U);
  EXPECT_EQ(report.stop_reason, Stop_reason::no_valid_collapse);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("topology")));
  EXPECT_TRUE(same_manifold(input, output));
}

TEST(Messy, a_spike_outlives_flat_detail) {
  Indexed_mesh input = plane(100);
  input.positions[50 * 101 + 40][2] = 0.3;
  EXPECT_LT(errors(input, simplified(input, to_faces(20))).max, 1e-6);
}

TEST(Messy, a_target_above_the_count_changes_nothing) {
  const Indexed_mesh output = simplified(torus(10, 8), to_faces(1000));
  EXPECT_EQ(output.positions, torus(10, 8).positions);
  EXPECT_EQ(output.triangles, torus(10, 8).triangles);
}

TEST(Messy, rounding_cracks_are_welded_unless_that_is_turned_off) {
  std::size_t i = 0;
  Indexed_mesh soup = moved(as_soup(sphere(6)), [&](const Vec3& p) {
    return rounded_to_float(p + Vec3{1e-7 * static_cast<double>(i++ % 4), 0, 0});
  });
  Simplify_options options = to_faces(100);
  options.weld = Length::units(0);
  EXPECT_GT(describe(simplified(soup, options)).border_edges, 0U);
  EXPECT_THAT(simplify(soup, to_faces(100)).warnings, Contains(HasSubstr("welded")));
  EXPECT_TRUE(same_manifold(sphere(6), soup));
}

TEST(Messy, mixed_winding_and_doubled_faces_are_mended_and_reported) {
  Indexed_mesh mesh = sphere(8);
  for (std::size_t f = 0; f < mesh.triangles.size(); f += 7)
    std::swap(mesh.triangles[f][0], mesh.triangles[f][1]);
  mesh.triangles.push_back(mesh.triangles[1]);
  mesh.positions.push_back({9, 9, 9});
  EXPECT_THAT(
      simplify(mesh, to_faces(100)).warnings,
      testing::UnorderedElementsAre(HasSubstr("turned over 74"), HasSubstr("repeat another"),
                                    HasSubstr("nothing uses")));
  EXPECT_TRUE(same_manifold(sphere(8), mesh));
  EXPECT_GT(describe(mesh).volume, 4);
}

TEST(Messy, a_fin_on_a_non_manifold_edge_does_not_come_off) {
  const Indexed_mesh fin = grid(16, 16, [](double u, double v) { return Vec3{0.5, u, v}; });
  for (const Engine engine : {Engine::parallel, Engine::cgal}) {
    Simplify_options options = to_faces(200);
    options.engine = engine;
    const Description output = describe(simplified(joined(together(plane(16), fin)), options));
    EXPECT_LE(output.faces, 200U);
    EXPECT_EQ(output.components, 1U);
    EXPECT_EQ(output.euler_characteristic, 1);
    EXPECT_GT(output.non_manifold_edges, 0U);
  }
}

TEST(Messy, a_two_sided_sheet_keeps_both_sides_together) {
  Indexed_mesh mesh = terrain(20);
  for (const Triangle& t : terrain(20).triangles) mesh.triangles.push_back({t[0], t[2], t[1]});
  const Description output = describe(simplified(mesh, to_faces(200)));
  EXPECT_NEAR(output.faces, 199, 1);
  EXPECT_NEAR(output.volume, 0, 1e-12);
}

TEST(Messy, lines_and_small_parts_stay_unless_dropped_on_request) {
  Indexed_mesh mesh = together(sphere(12), moved(sphere(3, 0.001), [](const Vec3& p) {
                                 return p + Vec3{2, 0, 0};
                               }));
  mesh.lines.push_back({5, 99});
  const Indexed_mesh output = simplified(mesh, to_faces(50));
  EXPECT_EQ(describe(output).components, 2U);
  ASSERT_EQ(output.lines.size(), 1U);
  EXPECT_EQ(output.positions[output.lines[0][1]], mesh.positions[99]);
  Scene scene(mesh);
  EXPECT_EQ(drop_small_parts(scene, Length::percent(500)), 1U);
  EXPECT_EQ(scene.faces(), sphere(12).triangles.size());
}

TEST(Messy, real_cad_exports_close) {
  SKIP_WITHOUT_SHARED();
  for (const char* name : {"models/cad/featuretype.STL", "models/cad/angle_block.STL"}) {
    Scene scene = read_scene(shared(name));
    EXPECT_THAT(weld(scene), Contains(HasSubstr("welded")));
    EXPECT_EQ(describe(scene).border_edges, 0U);
    EXPECT_TRUE(describe(scene).oriented_manifold);
  }
}

}  // namespace
}  // namespace whittle::test
