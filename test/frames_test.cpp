// SPDX-License-Identifier: GPL-3.0-or-later
// A model keeps its size and stays upright from one format to another.
#include <nlohmann/json.hpp>

#include "scene/scene_data.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "whittle/lods.h"

namespace whittle::test {
namespace {

/// A box of 1 by 2 by 4 with a corner at the origin.
Indexed_mesh tower() {
  return moved(cube(2), [](const Vec3& p) {
    return Vec3{0.5 * (p[0] + 1), p[1] + 1, 2 * (p[2] + 1)};
  });
}

/// In inches, with z up.
std::filesystem::path tower_in_3mf(const Scratch& folder) {
  Scene scene(tower());
  declare_frame(scene, {0.0254, true});
  write_scene(scene, folder / "tower.3mf");
  return folder / "tower.3mf";
}

void expect_box(const std::filesystem::path& path, const Vec3& low, const Vec3& high) {
  const Description own = describe(read_scene(path));
  EXPECT_LT(length(own.low - low) + length(own.high - high), 1e-5 * length(high - low)) << path;
  EXPECT_GT(own.volume, 0) << path;
}

void convert(std::vector<std::string> words) {
  words.insert(words.begin(), "convert");
  const Outcome run = run_whittle(words);
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(Frames, formats_that_name_theirs_are_converted_and_others_keep_their_coordinates) {
  const Scratch folder;
  const auto input = tower_in_3mf(folder);
  convert({input, folder / "a.glb"});
  expect_box(folder / "a.glb", 0.0254 * Vec3{0, 0, -2}, 0.0254 * Vec3{1, 4, 0});
  convert({folder / "a.glb", folder / "b.3mf"});
  expect_box(folder / "b.3mf", {}, 0.0254 * Vec3{1, 2, 4});
  convert({input, folder / "c.stl"});
  expect_box(folder / "c.stl", {}, 25.4 * Vec3{1, 2, 4});
  convert({input, folder / "d.obj"});
  expect_box(folder / "d.obj", {}, {1, 2, 4});
  convert({folder / "a.glb", folder / "e.stl"});
  expect_box(folder / "e.stl", 0.0254 * Vec3{0, 0, -2}, 0.0254 * Vec3{1, 4, 0});
  EXPECT_LT(errors(read_scene(input), read_scene(folder / "a.glb")).max, 1e-5);
}

TEST(Frames, flags_convert_any_output_and_declare_the_inputs_of_compare) {
  const Scratch folder;
  convert({tower_in_3mf(folder), folder / "a.ply", "--to-unit", "cm", "--to-up", "y"});
  expect_box(folder / "a.ply", 2.54 * Vec3{0, 0, -2}, 2.54 * Vec3{1, 4, 0});
  convert({folder / "a.ply", folder / "b.off", "--unit", "cm", "--to-unit", "mm", "--to-up", "z"});
  expect_box(folder / "b.off", {}, 25.4 * Vec3{1, 2, 4});
  convert({folder / "tower.3mf", folder / "c.glb"});
  const Outcome compared = run_whittle(
      {"compare", folder / "b.off", folder / "c.glb", "--unit", "mm", "--up", "z", "--json"});
  EXPECT_LT(nlohmann::json::parse(compared.out)["max"], 1e-5);
  for (const auto& [output, flag, value, cause] :
       {std::array{"d.off", "--to-unit", "mm", "give --unit"},
        std::array{"d.glb", "--to-up", "z", "always in metres"},
        std::array{"d.3mf", "--to-up", "y", "z is always up"}}) {
    const Outcome run = run_whittle({"convert", folder / "b.off", folder / output, flag, value});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr(cause));
  }
}

TEST(Frames, a_density_counts_square_metres_in_the_unit_of_the_file) {
  const Scratch folder;
  write_scene(Scene(sphere(16, 1000)), folder / "ball.3mf");
  Lod_options options;
  options.densities = {10};
  EXPECT_NEAR(make_lods(read_scene(folder / "ball.3mf"), options).at(0).scene.faces(), 124, 2);
}

TEST(Frames, a_sheared_placement_becomes_two_nodes_without_shear) {
  const Scratch folder;
  Scene scene(tower());
  data_of(scene).parts[0].placements = {
      {{Vec3{1, 0.2, 0}, Vec3{0.7, 1, 0}, Vec3{0.1, 0.3, -2}}, {1, 2, 3}}};
  write_scene(scene, folder / "a.gltf");
  EXPECT_LT(sampled_hausdorff_by_cgal(scene.mesh(), read_scene(folder / "a.gltf").mesh()), 1e-9);
  const nlohmann::json nodes = nlohmann::json::parse(contents(folder / "a.gltf"))["nodes"];
  ASSERT_EQ(nodes.size(), 2U);
  for (const nlohmann::json& node : nodes) {
    const auto axis = [&](std::size_t d) {
      return Vec3{node["matrix"][4 * d], node["matrix"][4 * d + 1], node["matrix"][4 * d + 2]};
    };
    for (std::size_t d = 0; d < 3; ++d) EXPECT_NEAR(dot(axis(d), axis(next_corner(d))), 0, 1e-9);
  }
}

}  // namespace
}  // namespace whittle::test
