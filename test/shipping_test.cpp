// SPDX-License-Identifier: GPL-3.0-or-later
// Joints, lean and compressed glTF, baking, and levels in one file.
#include <fmt/format.h>
#include <meshoptimizer.h>

#include <nlohmann/json.hpp>

#include "image/codecs.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/files.h"
#include "support/gltf_scene.h"
#include "support/shapes.h"
#include "whittle/lods.h"
#include "whittle/texture.h"

namespace whittle::test {
namespace {

using nlohmann::json;

json json_in(const std::filesystem::path& path) { return json::parse(contents(path)); }

/// Adds an accessor of floats, in a buffer file of its own, and returns its number.
std::size_t add_floats(json& gltf, const Scratch& folder, const std::vector<float>& values,
                       const std::string& type, std::size_t width) {
  const std::string name = fmt::format("extra{}.bin", gltf["buffers"].size());
  folder.write(name, {reinterpret_cast<const char*>(values.data()), 4 * values.size()});
  gltf["bufferViews"].push_back(
      {{"buffer", gltf["buffers"].size()}, {"byteLength", 4 * values.size()}});
  gltf["buffers"].push_back({{"uri", name}, {"byteLength", 4 * values.size()}});
  gltf["accessors"].push_back({{"bufferView", gltf["bufferViews"].size() - 1},
                               {"componentType", 5126},
                               {"count", values.size() / width},
                               {"type", type}});
  return gltf["accessors"].size() - 1;
}

/// A square tube along y, whose upper half turns by a right angle about z within a second.
std::filesystem::path write_arm(const Scratch& folder, bool animated) {
  Indexed_mesh arm = moved(cube(12), [](const Vec3& p) {
    return Vec3{0.1 * p[0], p[1], 0.1 * p[2]};
  });
  add_attribute(arm, "joints", Attribute_kind::joints, [](const Vec3& /*p*/) {
    return std::vector<double>{0, 1, 0, 0};
  });
  add_attribute(arm, "weights", Attribute_kind::joint_weights, [](const Vec3& p) {
    const double upper = std::clamp(0.5 + 3 * p[1], 0.0, 1.0);
    return std::vector<double>{1 - upper, upper, 0, 0};
  });
  write_scene(Scene(arm), folder / "arm.gltf");
  json gltf = json_in(folder / "arm.gltf");
  gltf["nodes"] = {{{"mesh", 0}, {"skin", 0}}, {{"children", {2}}}, json::object()};
  gltf["scenes"][0]["nodes"] = {0, 1};
  gltf["skins"] = json::array({{{"joints", {1, 2}}}});
  const json sampler{
      {"input", add_floats(gltf, folder, {0, 1}, "SCALAR", 1)},
      {"output",
       add_floats(gltf, folder, {0, 0, 0, 1, 0, 0, 0.70710678F, 0.70710678F}, "VEC4", 4)}};
  if (animated) {
    gltf["animations"][0]["samplers"][0] = sampler;
    gltf["animations"][0]["channels"][0] = {{"sampler", 0},
                                            {"target", {{"node", 2}, {"path", "rotation"}}}};
  }
  return folder.write("arm.gltf", gltf.dump());
}

Scene at_time(const std::filesystem::path& path, double time) {
  Read_options options;
  options.time = time;
  return read_scene(path, options);
}

Indexed_mesh shaded_torus() {
  Indexed_mesh mesh = torus(60, 30);
  add_attribute(mesh, "normal", Attribute_kind::normal, [](const Vec3& p) {
    const Vec3 n = normalized(p - normalized({p[0], p[1], 0}));
    return std::vector{n[0], n[1], n[2]};
  });
  add_attribute(mesh, "texcoord", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector{p[0], p[1]};
  });
  return mesh;
}

/// A textured terrain, as OBJ.
std::filesystem::path write_textured(const Scratch& folder, const std::string& image_name,
                                     const std::string& image) {
  Indexed_mesh mesh = terrain(10);
  add_attribute(mesh, "texcoord", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector{p[0], p[1]};
  });
  write_scene(Scene(mesh), folder / "in.obj");
  folder.write(image_name, image);
  folder.write("in.mtl", "newmtl m\nmap_Kd " + image_name + "\n");
  return folder.write("in.obj", "mtllib in.mtl\nusemtl m\n" + contents(folder / "in.obj"));
}

Bitmap plain_bitmap(std::size_t side, const Rgba& color, bool deep = false) {
  Bitmap bitmap(side, side);
  if (deep) bitmap.low_bytes = bitmap.bytes;
  for (std::size_t i = 0; i < side * side; ++i) bitmap.set(i, color);
  return bitmap;
}

TEST(Joints, an_animation_poses_a_scene_by_its_keys) {
  const Scratch folder;
  const auto arm = write_arm(folder, true);
  EXPECT_NEAR(describe(at_time(arm, 0)).low[0], -0.1, 1e-6);
  EXPECT_NEAR(describe(at_time(arm, 0.5)).low[0], -1.1 * std::sqrt(0.5), 1e-6);
  EXPECT_NEAR(describe(at_time(arm, 7)).low[0], -1, 1e-6);
  EXPECT_THAT(message_of<Input_error>([&] { at_time(write_arm(folder, false), 1); }),
              HasSubstr("no animation"));
}

TEST(Joints, an_elbow_keeps_its_rings_with_or_without_an_animation) {
  const Scratch folder;
  const auto bent_error = [&](bool animated, const std::string& weight) {
    EXPECT_EQ(run_whittle({"simplify", write_arm(folder, animated), folder / "out.gltf", "--faces",
                           "60", "--attribute-weight", "weights=" + weight})
                  .status,
              0);
    json out = json_in(folder / "out.gltf");
    // The accessors of the keys keep their numbers.
    out["animations"] = json_in(write_arm(folder, true))["animations"];
    return errors(at_time(folder / "arm.gltf", 1), at_time(folder.write("out.gltf", out.dump()), 1))
        .max;
  };
  const double blind = bent_error(true, "0");
  EXPECT_LT(bent_error(true, "1"), 0.6 * blind);
  EXPECT_LT(bent_error(false, "1"), 0.6 * blind);
}

TEST(Joints, a_bound_holds_in_each_pose_that_the_report_names) {
  const Scratch folder;
  const auto arm = write_arm(folder, true);
  const auto farthest_in_poses = [&](const std::vector<std::string>& poses) {
    double farthest = 0;
    for (const std::string& pose : poses) {
      const double time = std::stod(pose.substr(pose.find(" at ") + 4));
      farthest =
          std::max(farthest, sampled_hausdorff_by_cgal(at_time(arm, time).mesh(),
                                                       at_time(folder / "out.glb", time).mesh()));
    }
    return farthest;
  };
  std::vector<std::string> words{"simplify", arm,      folder / "out.glb", "--error",
                                 "0.01",     "--json", "--compress",       "meshopt"};
  const json report = json::parse(run_whittle(words).out);
  const std::vector<std::string> poses = report["certificate"]["poses"];
  ASSERT_EQ(poses.size(), 16U);
  EXPECT_LT(report["faces_out"], 200);
  EXPECT_LE(farthest_in_poses({poses[3], poses[9], poses[15]}), 0.01);
  words.insert(words.end(), {"--attribute-weight", "weights=0"});
  EXPECT_THAT(json::parse(run_whittle(words).out)["certificate"]["poses"], IsEmpty());
  EXPECT_GT(farthest_in_poses({poses[15]}), 0.1);
}

TEST(Motion, a_bound_holds_at_the_full_weight_of_a_morph_target) {
  const Scratch folder;
  const Indexed_mesh flat = plane(24);
  write_scene(Scene(flat), folder / "in.gltf");
  json gltf = json_in(folder / "in.gltf");
  std::vector<float> offsets;
  for (const Vec3& p : read_scene(folder / "in.gltf").mesh().positions)
    offsets.insert(offsets.end(), {0, 0, static_cast<float>(0.2 * std::sin(5 * p[0]) * p[1])});
  gltf["meshes"][0]["primitives"][0]["targets"][0]["POSITION"] =
      add_floats(gltf, folder, offsets, "VEC3", 3);
  Scene scene = read_scene(folder.write("in.gltf", gltf.dump()));
  EXPECT_THAT(simplify(scene, within(0.01)).certificate.value().poses,
              testing::ElementsAre("morph target 0 at its full weight"));
  EXPECT_LT(scene.faces(), 200U);
  write_scene(scene, folder / "out.gltf");
  const auto morphed = [&](const char* name) {
    json own = json_in(folder / name);
    own["meshes"][0]["weights"] = {1};
    return read_scene(folder.write(name, own.dump())).mesh();
  };
  EXPECT_LE(sampled_hausdorff_by_cgal(morphed("in.gltf"), morphed("out.gltf")), 0.01);
}

TEST(Motion, a_node_that_an_animation_grows_is_judged_at_its_largest) {
  const Scratch folder;
  const Gltf_scene source{{{sphere(12)}, {sphere(12)}},
                          {{0, {Transform{}.axes, {3, 0, 0}}}, {1, {}}}};
  json gltf = json_in(source.write(folder, "in"));
  gltf["nodes"].push_back({{"children", {1}}, {"scale", {0.01, 0.01, 0.01}}});
  gltf["scenes"][0]["nodes"] = {0, 2};
  gltf["animations"][0] = {
      {"samplers",
       {{{"input", add_floats(gltf, folder, {0, 1}, "SCALAR", 1)},
         {"output", add_floats(gltf, folder, {0.01F, 0.01F, 0.01F, 1, 1, 1}, "VEC3", 3)}}}},
      {"channels", {{{"sampler", 0}, {"target", {{"node", 2}, {"path", "scale"}}}}}}};
  const auto input = folder.write("in.gltf", gltf.dump());
  for (const Simplify_options& options : {to_faces(700), within(0.03)}) {
    Scene scene = read_scene(input);
    simplify(scene, options);
    write_scene(scene, folder / "out.glb");
    EXPECT_LE(
        sampled_hausdorff_by_cgal(at_time(input, 1).mesh(), at_time(folder / "out.glb", 1).mesh()),
        0.03);
  }
}

TEST(Lean_output, keeps_a_sparse_morph_target_sparse) {
  const Scratch folder;
  write_scene(Scene(terrain(24)), folder / "in.gltf");
  json gltf = json_in(folder / "in.gltf");
  std::vector<float> offsets;
  for (const Vec3& p : read_scene(folder / "in.gltf").mesh().positions)
    offsets.insert(offsets.end(), {0, 0, p[0] + p[1] < 0.4 ? 0.1F : 0.0F});
  gltf["meshes"][0]["primitives"][0]["targets"][0]["POSITION"] =
      add_floats(gltf, folder, offsets, "VEC3", 3);
  gltf["meshes"][0]["weights"] = {1};
  Scene scene = read_scene(folder.write("in.gltf", gltf.dump()));
  simplify(scene, to_faces(900));
  write_scene(scene, folder / "out.gltf");
  const json out = json_in(folder / "out.gltf");
  const json& target =
      out["accessors"]
         [out["meshes"][0]["primitives"][0]["targets"][0]["POSITION"].get<std::size_t>()];
  EXPECT_LT(4 * target.at("sparse")["count"].get<int>(), target["count"]);
  EXPECT_LT(sampled_hausdorff_by_cgal(scene.mesh(), read_scene(folder / "out.gltf").mesh()), 1e-6);
}

TEST(Lean_output, shares_vertices_and_suits_the_cache) {
  const Scratch folder;
  // Each corner has a normal of its own, which differs a little from its neighbours'.
  Indexed_mesh soup = as_soup(sphere(60));
  double turn = 0;
  add_attribute(soup, "normal", Attribute_kind::normal, [&](const Vec3& p) {
    const Vec3 n = normalized(p + Vec3{0.005 * std::sin(++turn), 0, 0});
    return std::vector{n[0], n[1], n[2]};
  });
  Scene scene(soup);
  simplify(scene, to_faces(6000));
  write_scene(scene, folder / "out.glb");
  const Indexed_mesh mesh = read_scene(folder / "out.glb").mesh();
  EXPECT_LT(mesh.positions.size(), 3100U);
  EXPECT_LT(meshopt_analyzeVertexCache(mesh.triangles[0].data(), 3 * mesh.triangles.size(),
                                       mesh.positions.size(), 16, 0, 0)
                .acmr,
            0.8);
}

TEST(Compression, takes_the_levels_of_a_mesh_without_area) {
  const Scratch folder;
  const auto input = folder.write("in.obj", "v 0 0 0\nv 1 2 3\nv -1 -2 -3\nf 1 2 3\n");
  const Outcome run = run_whittle({"lods", input, folder / "out.glb", "--ratios", "0.5",
                                   "--single-file", "--compress", "meshopt"});
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(Compression, is_small_close_and_stays_unless_converted) {
  const Scratch folder;
  const Indexed_mesh input = shaded_torus();
  write_scene(Scene(input), folder / "plain.glb");
  for (const std::string kind : {"meshopt", "draco"}) {
    const auto packed = folder / "packed.glb";
    ASSERT_EQ(run_whittle({"convert", folder / "plain.glb", packed, "--compress", kind}).status, 0);
    EXPECT_LT(3 * contents(packed).size(), contents(folder / "plain.glb").size());
    const Scene read = read_scene(packed);
    EXPECT_TRUE(same_manifold(input, read.mesh()));
    EXPECT_LT(errors(Scene(input), read).max, 3e-4);
    EXPECT_LT(errors(Scene(input), read).normal_rms, 0.02);
    ASSERT_EQ(run_whittle({"simplify", packed, folder / "out.glb", "--ratio", "0.5"}).status, 0);
    EXPECT_THAT(contents(folder / "out.glb"), HasSubstr(kind));
    EXPECT_LT(contents(folder / "out.glb").size(), contents(packed).size());
    ASSERT_EQ(run_whittle({"convert", packed, folder / "out.glb"}).status, 0);
    EXPECT_THAT(contents(folder / "out.glb"), testing::Not(HasSubstr(kind)));
  }
  EXPECT_EQ(
      run_whittle({"convert", folder / "plain.glb", folder / "out.ply", "--compress", "draco"})
          .status,
      2);
}

TEST(Compression, leaves_a_certificate_true) {
  const Scratch folder;
  const Indexed_mesh input = torus(40, 20);
  write_scene(Scene(input), folder / "in.off");
  for (const std::string kind : {"meshopt", "draco"}) {
    ASSERT_EQ(run_whittle({"simplify", folder / "in.off", folder / "out.glb", "--error", "1e-5",
                           "--compress", kind})
                  .status,
              0);
    EXPECT_LE(sampled_hausdorff_by_cgal(input, read_scene(folder / "out.glb").mesh()), 1e-5);
  }
}

TEST(Compression, rounds_within_a_bound_and_makes_no_intersection) {
  const Scratch folder;
  const auto bytes_of = [&](const Indexed_mesh& input, std::vector<std::string> words) {
    write_scene(Scene(input), folder / "in.off");
    words.insert(words.begin(),
                 {"simplify", folder / "in.off", folder / "out.glb", "--error", "0.01"});
    EXPECT_EQ(run_whittle(words).status, 0);
    const Indexed_mesh output = read_scene(folder / "out.glb").mesh();
    EXPECT_LE(sampled_hausdorff_by_cgal(input, output), 0.01);
    EXPECT_EQ(self_intersections_by_cgal(output), 0U);
    return std::filesystem::file_size(folder / "out.glb");
  };
  // A lock keeps every digit.
  for (const std::string kind : {"meshopt", "draco"})
    EXPECT_LT(bytes_of(sphere(24), {"--compress", kind}),
              0.8 * bytes_of(sphere(24), {"--compress", kind, "--lock-border"}));
  bytes_of(together(sphere(12), sphere(11, 0.99)), {"--compress", "meshopt"});
}

TEST(Compression, spares_a_small_mesh_in_a_large_scene_and_reports_the_file) {
  const Scratch folder;
  const Indexed_mesh ground = moved(plane(8), [](const Vec3& p) { return 1000 * p; });
  const Gltf_scene source{{{ground}, {sphere(16, 0.15)}}, {{}, {1, {Transform{}.axes, {7, 7, 1}}}}};
  const auto figure_of = [](const Indexed_mesh& mesh) {
    return faces_where(mesh, [](const Vec3& p) { return p[2] > 0.5; });
  };
  for (const std::string kind : {"meshopt", "draco"}) {
    const json report =
        json::parse(run_whittle({"simplify", source.write(folder, "in"), folder / "out.glb",
                                 "--ratio", "0.5", "--compress", kind, "--json"})
                        .out);
    const double distance = sampled_hausdorff_by_cgal(
        figure_of(source.drawn()), figure_of(read_scene(folder / "out.glb").mesh()));
    EXPECT_LT(distance, 0.003);
    EXPECT_GT(report["max_units"], 0.5 * distance);
    ASSERT_EQ(
        run_whittle({"convert", folder / "in.gltf", folder / "out.glb", "--compress", kind}).status,
        0);
    EXPECT_LT(sampled_hausdorff_by_cgal(figure_of(source.drawn()),
                                        figure_of(read_scene(folder / "out.glb").mesh())),
              0.001);
  }
}

TEST(Compression, meshes_that_met_still_meet) {
  const Scratch folder;
  const Indexed_mesh whole = sphere(16);
  const Indexed_mesh cap = faces_where(whole, [](const Vec3& p) { return p[2] > 0.97; });
  const Indexed_mesh rest = faces_where(whole, [](const Vec3& p) { return p[2] <= 0.97; });
  for (const Vec3& shift : {Vec3{}, Vec3{0.3, 0.1, 0.7}}) {
    const Gltf_scene source{{{rest}, {moved(cap, [&](const Vec3& p) { return p - shift; })}},
                            {{}, {1, {Transform{}.axes, shift}}}};
    for (const std::string kind : {"meshopt", "draco"}) {
      ASSERT_EQ(run_whittle({"simplify", source.write(folder, "in"), folder / "out.glb", "--ratio",
                             "0.5", "--compress", kind})
                    .status,
                0);
      Scene output(read_scene(folder / "out.glb").mesh());
      weld(output, Length::units(5e-7));
      EXPECT_EQ(describe(output).border_edges, 0U) << kind;
    }
  }
}

TEST(Compression, damaged_meshopt_data_is_an_error) {
  const Scratch folder;
  write_scene(Scene(shaded_torus()), folder / "in.gltf", {false, true, Compression::meshopt});
  const json good = json_in(folder / "in.gltf");
  const std::vector<std::pair<std::string, json>> faults{
      {"count", 1e15},   {"byteLength", 1e9},      {"byteLength", 70},
      {"byteStride", 3}, {"filter", "QUATERNION"}, {"buffer", 7}};
  for (const auto& [key, value] : faults) {
    json bad = good;
    bad["bufferViews"][1]["extensions"]["EXT_meshopt_compression"][key] = value;
    const auto path = folder.write("in.gltf", bad.dump());
    EXPECT_THAT(message_of<Input_error>([&] { read_scene(path); }), HasSubstr("bufferViews[1]"))
        << key;
  }
}

TEST(Baking, follows_the_format_and_depth_of_its_source) {
  const Rgba color{0.3001, 0.6, 0.9, 1};
  const std::vector<std::array<std::string, 2>> sources{
      {"jpg", encode_jpeg(plain_bitmap(32, color))},
      {"webp", encode_webp(plain_bitmap(32, color))},
      {"png", encode_png(plain_bitmap(32, color, true))}};
  for (const auto& [extension, bytes] : sources) {
    const Scratch folder;
    const Scene input = read_scene(write_textured(folder, "a." + extension, bytes));
    Scene output = input;
    simplify_and_bake(output, to_faces(50));
    write_scene(output, folder / "out.gltf");
    EXPECT_THAT(json_in(folder / "out.gltf")["images"][0]["uri"].get<std::string>(),
                testing::EndsWith(extension));
    EXPECT_LT(errors(input, read_scene(folder / "out.gltf")).color_rms.value_or(1),
              extension == "png" ? 1e-4 : 0.02);
  }
}

TEST(Baking, refuses_a_map_that_it_would_lose_and_gives_an_unlit_material_no_normals) {
  const Scratch folder;
  Scene tiff =
      read_scene(write_textured(folder, "a.tif", std::string("II*\0 and so on, unread", 22)));
  EXPECT_THAT(message_of<Input_error>([&] { simplify_and_bake(tiff, to_faces(50)); }),
              HasSubstr("a.tif"));

  write_scene(
      read_scene(write_textured(folder, "a.png", encode_png(plain_bitmap(32, {1, 0, 0, 1})))),
      folder / "in.gltf");
  json gltf = json_in(folder / "in.gltf");
  gltf["materials"][0]["extensions"]["KHR_materials_unlit"] = json::object();
  Scene unlit = read_scene(folder.write("in.gltf", gltf.dump()));
  simplify_and_bake(unlit, to_faces(50));
  EXPECT_EQ(describe(unlit).images.size(), 1U);

  gltf["extensionsUsed"] = {"KHR_materials_variants"};
  Scene varied = read_scene(folder.write("in.gltf", gltf.dump()));
  EXPECT_THAT(message_of<Input_error>([&] { simplify_and_bake(varied, to_faces(50)); }),
              HasSubstr("variants"));
}

TEST(Levels, leave_the_whole_unbaked_and_shrink_their_textures) {
  const Scratch folder;
  const Scene input =
      read_scene(write_textured(folder, "a.png", encode_png(plain_bitmap(512, {1, 0, 0, 1}))));
  Lod_options options;
  options.ratios = {1, 0.2};
  options.bake.emplace();
  const std::vector<Level> levels = make_lods(input, options);
  EXPECT_EQ(describe(levels[0].scene).images, describe(input).images);
  write_lods(levels, folder / "out.gltf");
  const json gltf = json_in(folder / "out.gltf");
  const auto& texture =
      gltf["textures"][gltf["materials"][1]["pbrMetallicRoughness"]["baseColorTexture"]["index"]
                           .get<std::size_t>()];
  EXPECT_EQ(
      decode_image(contents(folder / gltf["images"][texture["source"].get<std::size_t>()]["uri"]))
          .value_or(Bitmap())
          .width,
      256U);
}

TEST(Levels, keep_gpu_instances_and_animation_pointers) {
  const Scratch folder;
  json gltf = json_in(Gltf_scene{{{sphere(8)}}, {{}}}.write(folder, "in"));
  const std::size_t places = add_floats(gltf, folder, {0, 0, 0, 3, 0, 0, 6, 0, 0}, "VEC3", 3);
  gltf["nodes"] = {{{"mesh", 0}, {"children", {1}}}, {{"mesh", 0}, {"translation", {0, 9, 0}}}};
  gltf["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] = places;
  gltf["scenes"][0]["nodes"] = {0};
  json& animation = gltf["animations"][0];
  animation["samplers"][0] = {{"input", add_floats(gltf, folder, {0, 1, 2}, "SCALAR", 1)},
                              {"output", places}};
  animation["channels"][0] = {{"sampler", 0}, {"target", {{"path", "pointer"}}}};
  animation["channels"][0]["target"]["extensions"]["KHR_animation_pointer"]["pointer"] =
      "/nodes/1/translation";
  for (const char* topology : {"keep", "free"}) {
    ASSERT_EQ(run_whittle({"lods", folder.write("in.gltf", gltf.dump()), folder / "out.gltf",
                           "--ratios", "1,0.3", "--single-file", "--topology", topology})
                  .status,
              0);
    const json out = json_in(folder / "out.gltf");
    const auto draws_instances = [](const json& node) {
      return node.contains("mesh") && node.dump().find("gpu_instancing") != std::string::npos;
    };
    EXPECT_EQ(std::count_if(out["nodes"].begin(), out["nodes"].end(), draws_instances), 2);
    EXPECT_EQ(out["animations"][0]["channels"].size(), 2U);
    EXPECT_EQ(read_scene(folder / "out.gltf").faces(), 4 * sphere(8).triangles.size());
  }
}

TEST(Textures, a_turned_one_and_a_diffuse_factor_look_the_same_in_obj) {
  const Scratch folder;
  Bitmap stripes = plain_bitmap(16, {1, 1, 1, 1});
  for (std::size_t i = 0; i < 128; ++i) stripes.set(i, {0, 0, 1, 1});
  write_scene(read_scene(write_textured(folder, "a.png", encode_png(stripes))), folder / "in.gltf");
  json gltf = json_in(folder / "in.gltf");
  json texture = gltf["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
  texture["extensions"]["KHR_texture_transform"]["rotation"] = 0.7;
  gltf["materials"][0] = json::object();
  gltf["materials"][0]["extensions"]["KHR_materials_pbrSpecularGlossiness"] = {
      {"diffuseTexture", texture}, {"diffuseFactor", {1, 0.5, 1, 1}}};
  const Scene scene = read_scene(folder.write("in.gltf", gltf.dump()));
  write_scene(scene, folder / "out.obj");
  EXPECT_THAT(contents(folder / "out.mtl"),
              testing::AllOf(HasSubstr("Kd 1 0.5 1"), HasSubstr("map_Kd")));
  EXPECT_LT(errors(scene, read_scene(folder / "out.obj")).color_rms.value(), 0.01);
}

TEST(Levels, take_an_error_each) {
  const Indexed_mesh input = torus(40, 20);
  Lod_options options;
  options.errors = {Length::units(0), Length::units(0.01), Length::units(0.05)};
  const std::vector<Level> levels = make_lods(Scene(input), options);
  ASSERT_EQ(levels.size(), 3U);
  EXPECT_EQ(levels[0].scene.faces(), input.triangles.size());
  EXPECT_LT(2 * levels[2].scene.faces(), levels[1].scene.faces());
  for (std::size_t i = 1; i < 3; ++i)
    EXPECT_LE(sampled_hausdorff_by_cgal(input, levels[i].scene.mesh()),
              options.errors[i].in_units(1));
}

TEST(Levels, are_named_animated_and_have_their_own_coverages) {
  const Scratch folder;
  json gltf = json_in(Gltf_scene{{{sphere(8)}, {sphere(8, 0.01)}}, {{0}, {1}}}.write(folder, "in"));
  gltf["nodes"][0]["name"] = "ball";
  gltf["animations"][0]["samplers"][0] = {
      {"input", add_floats(gltf, folder, {0, 1}, "SCALAR", 1)},
      {"output", add_floats(gltf, folder, {0, 0, 0, 1, 0, 0}, "VEC3", 3)}};
  gltf["animations"][0]["channels"][0] = {{"sampler", 0},
                                          {"target", {{"node", 0}, {"path", "translation"}}}};
  const auto input = folder.write("in.gltf", gltf.dump());
  // The second run's input has levels already.
  for (const auto& from : {input, folder / "out.gltf"}) {
    ASSERT_EQ(run_whittle({"lods", from, folder / "out.gltf", "--ratios", "1,0.3", "--single-file"})
                  .status,
              0);
    const json out = json_in(folder / "out.gltf");
    const json ids = out["nodes"][0]["extensions"]["MSFT_lod"]["ids"];
    ASSERT_EQ(ids.size(), 1U);
    EXPECT_EQ(out["nodes"][ids[0].get<std::size_t>()]["name"], "ball_LOD1");
    EXPECT_EQ(out["animations"][0]["channels"].back()["target"]["node"], ids[0]);
    const auto coverage = [&](std::size_t node) {
      return out["nodes"][node]["extras"]["MSFT_screencoverage"][0].get<double>();
    };
    EXPECT_NEAR(coverage(1) / coverage(0), 0.01, 1e-4);
  }
  Scene scene = read_scene(input);
  EXPECT_EQ(drop_small_parts(scene, Length::percent(10)), 1U);
}

}  // namespace
}  // namespace whittle::test
