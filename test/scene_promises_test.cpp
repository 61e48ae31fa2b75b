// SPDX-License-Identifier: GPL-3.0-or-later
// What met still meets, and a certificate is true of the scene as it is drawn.
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/hash.h"
#include "whittle/defeature.h"
#include "whittle/lods.h"

namespace whittle::test {
namespace {

/// What the written file draws.
Indexed_mesh result_of(const Gltf_scene& source, const Simplify_options& options) {
  const Scratch folder;
  Scene scene = read_scene(source.write(folder, "a"));
  round_for_output(scene, folder / "b.glb");
  simplify(scene, options);
  write_scene(scene, folder / "b.glb");
  return read_scene(folder / "b.glb").mesh();
}

Indexed_mesh bumpy_sphere(Index size) {
  return moved(sphere(size), [](const Vec3& p) {
    return (1 + 0.05 * std::sin(7 * p[0]) * std::cos(5 * p[1])) * p;
  });
}

TEST(Certificate, rounding_that_breaks_a_promise_is_refused_with_a_better_format) {
  Scene scene(moved(torus(60, 30), [](const Vec3& p) { return p + Vec3{1e6, 2e6, 0}; }));
  round_for_output(scene, "b.stl");
  Simplify_options apart = to_faces(1000);
  apart.intersection_free = true;
  for (const Simplify_options& options : {within(0.004), apart})
    EXPECT_THAT(message_of<Option_error>([&] { simplify(scene, options); }),
                testing::AllOf(HasSubstr("rounding"), HasSubstr("PLY")));
}

TEST(Certificate, holds_in_the_default_pose_and_names_the_others) {
  for (const Rig rig : {Rig::skinned, Rig::morphed}) {
    const Gltf_scene source{{{sphere(12), rig}}, {{}}};
    const Scratch folder;
    Scene scene = read_scene(source.write(folder, "a"));
    EXPECT_NEAR(describe(scene).diagonal, describe(source.drawn()).diagonal, 1e-6);
    EXPECT_THAT(simplify(scene, within(0.02)).certificate.value().poses, testing::Not(IsEmpty()));
    const Indexed_mesh output = result_of(source, within(0.02));
    EXPECT_LT(output.triangles.size(), 600U);
    EXPECT_LT(hausdorff_by_cgal(source.drawn(), output, 1e-4), 0.0201);
  }
}

TEST(Certificate, names_the_defeatured_part_as_its_reference) {
  Scene scene(together(sphere(8), sphere(4, 0.01)));
  Defeature_options small;
  small.size = Length::units(0.1);
  defeature(scene, small);
  EXPECT_THAT(simplify(scene, within(0.05)).warnings, Contains(HasSubstr("defeatured")));
}

TEST(Certificate, a_rough_height_field_stays_one_at_every_effort) {
  std::uint64_t key = 0;
  const Indexed_mesh input = grid(70, 70, [&](double u, double v) {
    return Vec3{u, v,
                0.2 * std::abs(std::sin(11 * u + 3 * std::cos(9 * v))) + 0.02 * unit_random(key++)};
  });
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    Simplify_options options = to_faces(500);
    options.effort = effort;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_LE(output.triangles.size(), 500U);
    for (const Triangle& t : output.triangles)
      ASSERT_GE(area_normal(corners_of(output.positions, t))[2], 0);
  }
}

TEST(Meeting, meshes_that_share_a_border_still_do_and_it_simplifies) {
  const Indexed_mesh whole = bumpy_sphere(32);
  const Gltf_scene source{{{faces_where(whole, [](const Vec3& p) { return p[0] < 0; })},
                           {faces_where(whole, [](const Vec3& p) { return p[0] >= 0; })}},
                          {{0}, {1}}};
  // A locked border alone would take 256 faces.
  const Indexed_mesh output = joined(result_of(source, to_faces(150)));
  EXPECT_LE(output.triangles.size(), 150U);
  EXPECT_NO_THROW(self_intersections_by_cgal(output));
  EXPECT_EQ(2 * output.positions.size(), output.triangles.size() + 4);
}

TEST(Meeting, instances_that_share_a_border_keep_it) {
  const Indexed_mesh tile = grid(20, 20, [](double u, double v) {
    return Vec3{u, v, 0.1 * std::sin(9 * v) + 0.3 * u * (1 - u)};
  });
  Transform beside;
  beside.shift = {1, 0, 0};
  const Indexed_mesh output = joined(result_of({{{tile}}, {{0}, {0, beside}}}, to_faces(200)));
  EXPECT_LE(output.triangles.size(), 200U);
  EXPECT_EQ(describe(output).border_loops, 1U);
  EXPECT_EQ(describe(output).euler_characteristic, 1);
}

TEST(Meeting, solids_keep_one_shared_wall_in_one_mesh_or_two) {
  const auto solid = [](double side) {
    return moved(cube(16), [=](const Vec3& p) {
      return rounded_to_float(
          {p[0], p[1], p[2] + side + 0.2 * std::sin(3 * p[0]) * std::cos(2 * p[1])});
    });
  };
  const Gltf_scene two{{{solid(-1)}, {solid(1)}}, {{0}, {1}}};
  for (const Gltf_scene& source : {two, Gltf_scene{{{two.drawn()}}, {{}}}}) {
    const Indexed_mesh output = result_of(source, to_faces(600));
    EXPECT_LE(output.triangles.size(), 600U);
    EXPECT_EQ(describe(output).border_edges, 0U);
    std::map<Corners, int> on_wall;
    for (const Triangle& t : output.triangles) {
      Corners c = corners_of(output.positions, t);
      const Vec3 center = (1.0 / 3) * (c[0] + c[1] + c[2]);
      std::sort(c.begin(), c.end());
      if (std::max({std::abs(center[0]), std::abs(center[1]), std::abs(center[2])}) < 0.9)
        ++on_wall[c];
    }
    EXPECT_GT(on_wall.size(), 10U);
    EXPECT_THAT(on_wall, testing::Each(testing::Pair(testing::_, 2)));
  }
}

TEST(Meeting, the_sides_of_a_two_sided_sheet_are_no_solids) {
  for (const Indexed_mesh& front : {terrain(20), sphere(10)}) {
    Indexed_mesh back = front;
    for (Triangle& t : back.triangles) std::swap(t[1], t[2]);
    EXPECT_LE(simplified(together(front, back), to_faces(400, Method::decimate)).triangles.size(),
              400U);
  }
}

TEST(Meeting, t_junctions_are_stitched) {
  const auto at = [](double shift) {
    return [=](double u, double v) {
      return Vec3{u + shift, v, 0.3 * (u + shift) * std::sin(5 * v)};
    };
  };
  Indexed_mesh mesh = together(grid(8, 8, at(-1)), grid(8, 24, at(0)));
  EXPECT_THAT(simplify(mesh, to_faces(60)).warnings, Contains(HasSubstr("16 T-junctions")));
  EXPECT_EQ(describe(mesh).border_loops, 1U);
  EXPECT_EQ(describe(mesh).euler_characteristic, 1);
}

TEST(Meeting, meshes_do_not_come_to_cross_each_other) {
  const Gltf_scene source{{{sphere(16)}, {sphere(14, 0.99)}}, {{0}, {1}}};
  Simplify_options options = to_faces(300);
  EXPECT_GT(self_intersections_by_cgal(result_of(source, options)), 0U);
  options.intersection_free = true;
  EXPECT_EQ(self_intersections_by_cgal(result_of(source, options)), 0U);
  EXPECT_EQ(self_intersections_by_cgal(result_of(source, within(0.05))), 0U);
}

TEST(Meeting, a_figure_stands_on_its_base) {
  const Indexed_mesh input = moved(bumpy_sphere(40), [](const Vec3& p) {
    return Vec3{p[0], p[1], std::max(0.0, p[2] + 0.7)};
  });
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    Simplify_options options = to_faces(200);
    options.effort = effort;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_EQ(describe(output).low[2], 0);
    const auto base_area = [](const Indexed_mesh& mesh) {
      return describe(faces_where(mesh, [](const Vec3& p) { return p[2] == 0; })).area;
    };
    EXPECT_NEAR(base_area(output), base_area(input), 0.1 * base_area(input));
  }
}

TEST(Meeting, close_charts_do_not_come_to_overlap) {
  // Two pieces whose wavy borders follow each other closely in the texture alone.
  const auto chart = [](double side) {
    Indexed_mesh mesh = grid(40, 8, [=](double u, double v) {
      return Vec3{u, side * (v + 0.5) + 0.03 * std::sin(20 * u), 0};
    });
    add_attribute(mesh, "texcoord", Attribute_kind::texcoord, [=](const Vec3& p) {
      return std::vector<double>{p[0], 0.5 + 0.4 * (p[1] - side * 0.499)};
    });
    return mesh;
  };
  Indexed_mesh mesh = together(chart(1), chart(-1));
  EXPECT_THAT(simplify(mesh, to_faces(100)).warnings, IsEmpty());
  for (std::size_t v = 0; v < mesh.positions.size(); ++v)
    mesh.positions[v] = {mesh.attributes[0].values[2 * v], mesh.attributes[0].values[2 * v + 1], 0};
  EXPECT_EQ(self_intersections_by_cgal(mesh), 0U);
}

TEST(Meeting, blended_layers_keep_their_order_and_winding) {
  Indexed_mesh layers;
  for (const double z : {2, 0, 1})
    layers = together(layers, moved(terrain(12), [=](const Vec3& p) {
                        return p + Vec3{0, 0, 10 * z};
                      }));
  const Indexed_mesh output = result_of({{{layers, Rig::none, true}}, {{}}}, to_faces(400));
  std::vector<long> order;
  for (const Triangle& t : output.triangles) {
    const long layer = std::lround(output.positions[t[0]][2] / 10);
    if (order.empty() || order.back() != layer) order.push_back(layer);
    EXPECT_GT(area_normal(corners_of(output.positions, t))[2], 0);
  }
  EXPECT_THAT(order, testing::ElementsAre(2, 0, 1));
}

TEST(Instances, take_memory_only_once) {
  Gltf_scene forest{{{torus(100, 50)}}, std::vector<Gltf_scene::Node>(3000)};
  for (std::size_t i = 0; i < forest.nodes.size(); ++i)
    forest.nodes[i].placement.shift[0] = 3.0 * static_cast<double>(i);
  const Scratch folder;
  const Scene scene = read_scene(forest.write(folder, "a"));
  EXPECT_EQ(describe(scene).genus, 3000U);
  Lod_options options;
  options.ratios = {0.1};
  const std::vector<Level> levels = make_lods(scene, options);
  EXPECT_NEAR(errors(scene, levels[0].scene).rms, levels[0].rms, 0.1 * levels[0].rms);
}

}  // namespace
}  // namespace whittle::test
