// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/files.h"
#include "support/gltf_scene.h"
#include "support/hash.h"
#include "support/shapes.h"
#include "visibility/appearance.h"
#include "visibility/voxel_surface.h"
#include "whittle/lods.h"
#include "whittle/texture.h"

namespace whittle::test {
namespace {

Simplify_options freely(std::size_t faces) {
  Simplify_options options = to_faces(faces);
  options.topology = Topology::free;
  return options;
}

Transform shift(const Vec3& by, double scale = 1) { return {Transform::scaling(scale).axes, by}; }

Indexed_mesh placed(const Indexed_mesh& mesh, const Transform& map) {
  return moved(mesh, [&](const Vec3& p) { return map.point(p); });
}

/// A ball with a row of small rings, which need more faces than the ball deserves.
Gltf_scene studded_ball() {
  Gltf_scene scene{{{sphere(8)}, {torus(12, 6)}}, {{0}}};
  for (int i = 0; i < 30; ++i)
    scene.nodes.push_back({1, shift({std::cos(0.21 * i), std::sin(0.21 * i), 0}, 0.05)});
  return scene;
}

double visible_error_of(const Indexed_mesh& original, const Indexed_mesh& result) {
  return Appearance(bounding_box(original.positions),
                    {{&original.positions, &original.triangles, {}, 0}})
      .visible_error({{&result.positions, &result.triangles, {}, 0}});
}

Gltf_scene::Mesh blended(Indexed_mesh shape) { return {std::move(shape), Rig::none, true}; }

std::size_t faces_after_dropping(const std::filesystem::path& path,
                                 Topology topology = Topology::keep) {
  Scene scene = read_scene(path);
  Simplify_options options;
  options.drop_hidden = true;
  options.topology = topology;
  simplify(scene, options);
  const std::filesystem::path output = path.parent_path() / "dropped.glb";
  write_scene(scene, output);
  return read_scene(output).faces();
}

TEST(Voxel_surface, is_a_clean_manifold_around_any_cells) {
  Voxel_grid grid({{0, 0, 0}, {5, 5, 5}}, 1, 0);
  std::size_t solid = 0;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const Voxel_grid::Cell cell = grid.cell(i);
    const auto is_outermost = [&](std::size_t axis) {
      return cell[axis] == 0 || cell[axis] + 1 == grid.counts()[axis];
    };
    if (is_outermost(0) || is_outermost(1) || is_outermost(2) || unit_random(i) < 0.5) continue;
    grid.fill(i);
    ++solid;
  }
  const Indexed_mesh surface = voxel_surface(grid);
  const Description description = describe(surface);
  EXPECT_TRUE(description.oriented_manifold);
  EXPECT_EQ(description.border_edges, 0U);
  EXPECT_THAT(description.volume / static_cast<double>(solid),
              testing::AllOf(testing::Gt(0.3), testing::Lt(1.2)));
  EXPECT_EQ(self_intersections_by_cgal(surface), 0U);
}

TEST(Free_topology, reaches_any_count_on_any_soup) {
  const Indexed_mesh parts = studded_ball().drawn();
  for (const Indexed_mesh& input : {parts, as_soup(stacked_sheets(5, 6)),
                                    together(book(30), placed(torus(12, 6), shift({9, 0, 0})))}) {
    for (const std::size_t faces : {12U, 25U}) {
      const Indexed_mesh output = simplified(input, freely(faces));
      EXPECT_THAT(output.triangles.size(), testing::AllOf(testing::Gt(0U), testing::Le(faces)));
    }
  }
}

TEST(Free_topology, looks_better_than_keeping_it_and_says_what_changed) {
  const Indexed_mesh input = studded_ball().drawn();
  Indexed_mesh kept = input;
  EXPECT_THAT(simplify(kept, to_faces(620)).warnings, Contains(HasSubstr("--topology free")));
  Indexed_mesh output = input;
  Simplify_options options = freely(620);
  EXPECT_THAT(simplify(output, options).warnings, Contains(HasSubstr("tunnels 30 -> ")));
  EXPECT_LT(visible_error_of(input, output), 0.7 * visible_error_of(input, kept));
  options.threads = 1;
  EXPECT_EQ(simplified(input, options).positions, output.positions);
}

TEST(Free_topology, changes_nothing_at_a_mild_target) {
  const Indexed_mesh input = together(sphere(30), placed(torus(12, 6), shift({1, 0, 0}, 0.01)));
  EXPECT_EQ(simplified(input, freely(3000)).positions, simplified(input, to_faces(3000)).positions);
}

TEST(Free_topology, thins_out_a_crown_of_cards) {
  Indexed_mesh crown;
  std::uint64_t draws = 0;
  const auto random = [&] {
    return Vec3{unit_random(++draws) - 0.5, unit_random(++draws) - 0.5, unit_random(++draws) - 0.5};
  };
  for (int i = 0; i < 600; ++i) {
    const Vec3 along = normalized(random());
    const Vec3 across = normalized(cross(along, random()));
    crown = together(crown, placed(plane(1), {{0.11 * along, 0.11 * across, Vec3{}}, random()}));
  }
  add_attribute(crown, "texcoord", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector{p[0], p[1]};
  });
  const Indexed_mesh output = simplified(crown, freely(300));
  EXPECT_LE(output.triangles.size(), 300U);
  EXPECT_GT(describe(output).components, 100U);
  const auto outline = [&](const Indexed_mesh& mesh) {
    return Appearance(bounding_box(crown.positions), {{&mesh.positions, &mesh.triangles, {}, 0}})
        .covered_pixels();
  };
  EXPECT_NEAR(outline(output) / outline(crown), 1, 0.1);
}

TEST(Free_topology, carries_attributes_to_a_new_surface) {
  Indexed_mesh input = as_soup(stacked_sheets(8, 6));
  add_attribute(input, "heat", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector{p[0]}; });
  const Report report = simplify(input, freely(14));
  ASSERT_EQ(input.attributes.size(), 1U);
  for (std::size_t v = 0; v < input.positions.size(); ++v)
    EXPECT_NEAR(input.attributes[0].values[v], std::clamp(input.positions[v][0], 0.0, 1.0), 0.1);
  EXPECT_LE(report.faces_out, 14U);
}

TEST(Free_topology, encloses_a_whole_assembly_in_the_file) {
  const Scratch folder;
  const Gltf_scene input = studded_ball();
  for (const std::string faces : {"12", "150"}) {
    ASSERT_EQ(run_whittle({"simplify", input.write(folder, "in"), folder / "out.glb", "--faces",
                           faces, "--topology", "free", "--enclose"})
                  .status,
              0);
    const Indexed_mesh hull = joined(read_scene(folder / "out.glb").mesh());
    EXPECT_LE(hull.triangles.size(), std::stoul(faces));
    EXPECT_EQ(self_intersections_by_cgal(hull), 0U);
    for (const Gltf_scene::Node& node : input.nodes)
      EXPECT_TRUE(encloses_by_cgal(hull, placed(input.meshes[node.mesh].shape, node.placement)));
  }
}

TEST(Free_topology, keeps_a_skin_and_makes_levels_of_one_file) {
  const Scratch folder;
  Gltf_scene input = studded_ball();
  input.meshes.push_back({torus(20, 10), Rig::skinned});
  input.nodes.push_back({2});
  ASSERT_EQ(run_whittle({"lods", input.write(folder, "in"), folder / "out.gltf", "--faces",
                         "100000,60", "--topology", "free", "--single-file"})
                .status,
            0);
  EXPECT_LT(errors(input.drawn(), read_scene(folder / "out.gltf").mesh()).max, 1e-5);
  const auto json = nlohmann::json::parse(contents(folder / "out.gltf"));
  std::size_t faces = 0;
  bool has_skin = false;
  for (const auto& node : json["nodes"]) {
    if (!node.contains("extensions")) continue;
    const auto& level = json["nodes"][node["extensions"]["MSFT_lod"]["ids"][0].get<std::size_t>()];
    if (!level.contains("mesh")) continue;
    for (const auto& primitive : json["meshes"][level["mesh"].get<std::size_t>()]["primitives"]) {
      faces +=
          json["accessors"][primitive["indices"].get<std::size_t>()]["count"].get<std::size_t>() /
          3;
      has_skin |= level.contains("skin") && primitive["attributes"].contains("WEIGHTS_0");
    }
  }
  EXPECT_THAT(faces, testing::AllOf(testing::Gt(50U), testing::Le(60U)));
  EXPECT_TRUE(has_skin);
}

TEST(Free_topology, bakes_one_mesh_with_one_material) {
  const Scratch folder;
  const Indexed_mesh balls = together(sphere(6), placed(sphere(6), shift({2.02, 0, 0})));
  std::string text = "mtllib a.mtl\n";
  for (const Vec3& p : balls.positions)
    text += "v " + std::to_string(p[0]) + " " + std::to_string(p[1]) + " " + std::to_string(p[2]) +
            "\n";
  for (std::size_t f = 0; f < balls.triangles.size(); ++f) {
    text += 2 * f < balls.triangles.size() ? "usemtl red\nf" : "usemtl blue\nf";
    for (const Index v : balls.triangles[f]) text += " " + std::to_string(v + 1);
    text += "\n";
  }
  folder.write("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
  const Scene input = read_scene(folder.write("a.obj", text));
  Scene output = input;
  simplify_and_bake(output, freely(100), {128});
  write_scene(output, folder / "out.gltf");
  const auto json = nlohmann::json::parse(contents(folder / "out.gltf"));
  ASSERT_EQ(json["meshes"].size(), 1U);
  EXPECT_EQ(json["meshes"][0]["primitives"].size(), 1U);
  EXPECT_LT(errors(input, read_scene(folder / "out.gltf")).color_rms.value_or(1), 0.15);
}

TEST(Free_topology, is_cancelled_without_a_change_and_refuses_what_it_cannot_honour) {
  const Indexed_mesh input = studded_ball().drawn();
  for (const int calls : {1, 30}) {
    Indexed_mesh mesh = input;
    Simplify_options options = freely(50);
    options.progress = [left = calls](double /*share*/) mutable { return --left > 0; };
    EXPECT_EQ(simplify(mesh, options).stop_reason, Stop_reason::cancelled);
    EXPECT_EQ(mesh.triangles, input.triangles);
  }
  Simplify_options options = freely(50);
  options.cad = true;
  EXPECT_THROW(check_options(options), Option_error);
  options = freely(50);
  options.locked_vertices = {0};
  EXPECT_THROW(check_options(options), Option_error);
  options = freely(50);
  options.method = Method::spbm;
  EXPECT_THROW(check_options(options), Option_error);
}

TEST(Drop_hidden, minds_openings_transparency_and_movement) {
  const Scratch folder;
  const Indexed_mesh shell = sphere(40);
  const Indexed_mesh inner = placed(cube(1), shift({0.5, 0, 0}, 0.01));
  const auto dropped = [&](const Gltf_scene& scene, Topology topology = Topology::keep) {
    return scene.drawn().triangles.size() -
           faces_after_dropping(scene.write(folder, "in"), topology);
  };
  EXPECT_EQ(dropped({{{shell}, {inner}}, {{0}, {1}}}), 12U);
  EXPECT_EQ(dropped({{{together(shell, inner)}}, {{0}}}), 12U);
  EXPECT_EQ(dropped({{{shell}, {inner}}, {{0}, {1}, {1, shift({2, 0, 0})}}}), 12U);
  EXPECT_EQ(dropped({{blended(shell), {inner}}, {{0}, {1}}}), 0U);
  EXPECT_EQ(dropped({{{shell}, {inner, Rig::morphed}}, {{0}, {1}}}), 0U);
  // The hole is a little over 1% of the diagonal wide, and no view need look through it.
  const Indexed_mesh holed = faces_where(shell, [](const Vec3& p) {
    return length(p - Vec3{0, 0, 1}) > 0.03;
  });
  ASSERT_LT(holed.triangles.size(), shell.triangles.size());
  EXPECT_EQ(dropped({{{holed}, {inner}}, {{0}, {1}}}), 0U);

  const Gltf_scene sunken{{{shell}, {placed(sphere(8), shift({1, 0, 0}, 0.4))}}, {{0}, {1}}};
  EXPECT_EQ(dropped(sunken), 0U);
  EXPECT_GT(dropped(sunken, Topology::free), 200U);
}

TEST(Kept_topology, stops_before_the_model_is_wrecked) {
  const Indexed_mesh input = studded_ball().drawn();
  Indexed_mesh output = input;
  const Report report = simplify(output, to_faces(20));
  EXPECT_EQ(report.stop_reason, Stop_reason::no_valid_collapse);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("would wreck the model")));
  EXPECT_GT(describe(output).volume, 0.9 * describe(input).volume);
  Lod_options levels;
  levels.faces = {2000, 20};
  EXPECT_EQ(make_lods(Scene(input), levels).back().report.faces_out, report.faces_out);
}

TEST(Vertex_clustering, reaches_on_a_scene_what_it_does_on_one_mesh) {
  const Scratch folder;
  Scene scene = read_scene(studded_ball().write(folder, "in"));
  EXPECT_LE(simplify(scene, to_faces(60, Method::vertex_clustering)).faces_out, 60U);
  write_scene(scene, folder / "out.glb");
  EXPECT_EQ(read_scene(folder / "out.glb").faces(), scene.faces());
}

TEST(Pair_contraction, never_raises_the_floor) {
  SKIP_WITHOUT_SHARED();
  Scene scene = read_scene(shared("assets/DamagedHelmet.glb"));
  Simplify_options options = to_faces(300);
  options.pair_distance = Length::percent(1);
  EXPECT_LE(simplify(scene, options).faces_out, 300U);
}

}  // namespace
}  // namespace whittle::test
