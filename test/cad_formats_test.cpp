// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include "scene/scene_data.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

void expect_the_assembly(const Scene& scene) {
  const Scene_data& data = data_of(scene);
  std::map<std::string, std::size_t> instances;
  for (const Part& part : data.parts) {
    instances[part.name] = part.placements.size();
    const auto& color = data.materials.at(part.groups[0].material.value_or(no_index)).base_color;
    EXPECT_EQ(color[0] > color[2], part.name == "pin");
  }
  EXPECT_EQ(instances, (std::map<std::string, std::size_t>{{"bracket", 1}, {"pin", 2}}));
  const Description whole = describe(scene);
  EXPECT_EQ(whole.meters_per_unit, 0.001);
  EXPECT_EQ(whole.components, 3U);
  EXPECT_EQ(whole.border_edges, 0U);
  EXPECT_TRUE(whole.oriented_manifold);
  EXPECT_NEAR(whole.diagonal, length(Vec3{76, 50, 45}), 1e-4);
}

TEST(Step, an_assembly_keeps_its_instances_names_colours_and_unit_through_3mf) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  const Scene scene = read_scene(design("assembly"));
  expect_the_assembly(scene);
  write_scene(scene, folder / "out.3mf");
  expect_the_assembly(read_scene(folder / "out.3mf"));
  write_scene(scene, folder / "out.glb");
  EXPECT_NEAR(describe(read_scene(folder / "out.glb")).diagonal, describe(scene).diagonal / 1000,
              1e-7);
}

TEST(Step, fused_an_assembly_is_one_solid_for_simulation) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  std::vector<std::string> words{"defeature",
                                 design("touching"),
                                 folder / "out.off",
                                 "--size",
                                 "3",
                                 "--cad",
                                 "--error",
                                 "0.2",
                                 "--min-angle",
                                 "20"};
  EXPECT_THAT(run_whittle(words).err, HasSubstr("solids overlap in 1 places"));
  words.emplace_back("--fuse");
  EXPECT_THAT(run_whittle(words).err, testing::AllOf(HasSubstr("fused 3 solids into 1"),
                                                     testing::Not(HasSubstr("--fuse"))));
  const Scene result = read_scene(folder / "out.off");
  EXPECT_EQ(describe(result).components, 1U);
  EXPECT_EQ(describe(result).border_edges, 0U);
  EXPECT_EQ(self_intersections_by_cgal(result.mesh()), 0U);
  EXPECT_EQ(run_whittle({"convert", folder / "out.off", folder / "out.ply", "--fuse"}).status, 2);
}

TEST(Step, the_tessellation_follows_the_error_and_the_report_says_so) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  const auto run = [&](const char* error) {
    return nlohmann::json::parse(run_whittle({"simplify", design("axle-plain"), folder / "out.stl",
                                              "--cad", "--error", error, "--json"})
                                     .out);
  };
  const auto coarse = run("0.5");
  const auto fine = run("0.02");
  EXPECT_GT(fine["faces_in"], coarse["faces_in"]);
  const auto& certificate = fine["certificate"];
  EXPECT_EQ(certificate["measured_from"][0], "exact_part");
  EXPECT_NEAR(certificate["measured"], 0.003, 0.001);
  EXPECT_NEAR(certificate["measured"].get<double>() + certificate["proved"].get<double>(),
              fine["certified_error"], 1e-12);
  for (const Vec3& p : read_scene(folder / "out.stl").mesh().positions)
    EXPECT_NEAR(std::abs(std::hypot(p[0], p[1]) - 15.5), 2.5, 0.02);
}

/// The least and the most that a point of the mesh lies outside the ball of test/designs.
Vec2 heights_over_ball(const Indexed_mesh& mesh) {
  constexpr double radius = 10;
  Vec2 heights{infinity, -infinity};
  for (const Triangle& t : mesh.triangles) {
    const Corners corners = corners_of(mesh.positions, t);
    heights[0] = std::min(heights[0], std::sqrt(project({}, corners).squared_distance) - radius);
    for (const Vec3& p : corners) heights[1] = std::max(heights[1], length(p) - radius);
  }
  return heights;
}

TEST(Step, the_triangles_keep_their_bound_and_an_error_counts_from_the_exact_part) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  const auto heights_after = [&](std::vector<std::string> words, const char* output = "out.off") {
    words.insert(words.begin() + 1, {design("ball"), folder / "out.off"});
    const Outcome run = run_whittle(words);
    EXPECT_EQ(run.status, 0) << run.err;
    const Indexed_mesh mesh = read_scene(folder / output).mesh();
    EXPECT_TRUE(same_manifold(sphere(2), mesh));
    return heights_over_ball(mesh);
  };
  EXPECT_GE(heights_after({"convert", "--tessellation", "0.02"})[0], -0.02);
  EXPECT_GE(heights_after({"simplify", "--error", "0.1"})[0], -0.1);
  EXPECT_GE(heights_after({"simplify", "--error", "0.05", "--tessellation", "1"})[0], -0.05);
  EXPECT_GE(heights_after({"lods", "--errors", "1%,0.02"}, "out_lod1.off")[0], -0.02);
  const Vec2 hull = heights_after({"simplify", "--enclose", "--error", "0.3"});
  EXPECT_GT(hull[0], 0);
  EXPECT_LE(hull[1], 0.3);
  for (const char* faces : {"200", "100000"})
    EXPECT_GT(
        heights_after({"simplify", "--enclose", "--faces", faces, "--tessellation", "0.1"})[0], 0);
}

TEST(Step, a_scene_that_was_read_too_coarsely_gets_a_bound_from_its_triangles) {
  SKIP_WITHOUT_STEP();
  Scene scene = read_scene(design("ball"), {Length::units(0.1)});
  const Report report = simplify(scene, within(0.05));
  EXPECT_THAT(report.certificate.value().measured_from, testing::ElementsAre("tessellation"));
  EXPECT_THAT(report.warnings, Contains(HasSubstr("measured from the STEP file's triangles")));
}

TEST(Step, real_files_are_closed) {
  SKIP_WITHOUT_STEP();
  SKIP_WITHOUT_SHARED();
  for (const char* name : {"as1-oc-214.stp", "nist_ctc_01_asme1_rd.stp", "Upper_arm_SO101.step"})
    EXPECT_EQ(describe(read_scene(shared("parts/step") / name)).border_edges, 0U) << name;
}

TEST(Three_mf, colours_come_back) {
  const Scratch folder;
  Indexed_mesh mesh = sphere(4);
  add_attribute(mesh, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector{p[0] * p[0], p[1] * p[1], 0.5};
  });
  EXPECT_THAT(write_scene(Scene(mesh), folder / "out.3mf"), IsEmpty());
  const Comparison difference = errors(Scene(mesh), read_scene(folder / "out.3mf"));
  EXPECT_LT(difference.max, 2e-6);
  EXPECT_LT(difference.color_rms.value_or(1), 0.004);
}

TEST(Three_mf, the_certificate_counts_the_digits_of_a_transform) {
  const Scratch folder;
  const Gltf_scene source{{{cube(2)}}, {{0, {Transform{}.axes, {1000.004, 0, 0}}}}};
  Scene scene = read_scene(source.write(folder, "in"));
  round_for_output(scene, folder / "out.3mf");
  const Report report = simplify(scene, within(0.1));
  write_scene(scene, folder / "out.3mf");
  const double moved = errors(source.drawn(), read_scene(folder / "out.3mf").mesh()).max;
  EXPECT_LE(moved, report.certified_error.value_or(0));
}

TEST(Three_mf, real_files_come_back_as_they_were) {
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  for (const auto& file : std::filesystem::directory_iterator(shared("parts/3mf"))) {
    SCOPED_TRACE(file.path());
    const Scene before = read_scene(file.path());
    write_scene(before, folder / "out.3mf");
    const Scene after = read_scene(folder / "out.3mf");
    EXPECT_EQ(after.faces(), before.faces());
    EXPECT_EQ(describe(after).meters_per_unit, describe(before).meters_per_unit);
    const Comparison difference = errors(before, after);
    EXPECT_LT(difference.max, 5e-6 * describe(before).diagonal);
    EXPECT_LT(difference.color_rms.value_or(0), 0.01);
  }
}

TEST(Cad_formats, a_cut_or_foreign_file_gets_an_error_that_names_it) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  write_scene(Scene(flange()), folder / "whole.3mf");
  for (const std::filesystem::path& whole : {design("bracket"), folder / "whole.3mf"}) {
    const std::string bytes = contents(whole);
    for (const std::string& bad :
         {std::string(), std::string("solid\n"), bytes.substr(0, bytes.size() / 2)}) {
      const std::filesystem::path input = folder.write("bad" + whole.extension().string(), bad);
      const Outcome run = run_whittle({"convert", input, folder / "out.stl"});
      EXPECT_EQ(run.status, 1);
      EXPECT_THAT(run.err, HasSubstr(input.string()));
      EXPECT_FALSE(std::filesystem::exists(folder / "out.stl"));
    }
  }
}

}  // namespace

}  // namespace whittle::test
