// SPDX-License-Identifier: GPL-3.0-or-later
// Files mean what their makers meant.
#include <nlohmann/json.hpp>

#include "image/codecs.h"
#include "mesh/attribute_table.h"
#include "support/checks.h"
#include "support/files.h"
#include "support/shapes.h"
#include "whittle/progressive.h"

namespace whittle::test {
namespace {

using nlohmann::json;

constexpr const char* obj_triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

std::string ply_triangle(const std::string& properties, const std::array<std::string, 3>& values) {
  return "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty "
         "float z\n" +
         properties + "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0 " +
         values[0] + "\n1 0 0 " + values[1] + "\n0 1 0 " + values[2] + "\n3 0 1 2\n";
}

std::vector<double> colors_in(const std::filesystem::path& path) {
  const Indexed_mesh mesh = read_scene(path).mesh();
  const Attribute* colors = find_attribute(
      mesh.attributes.empty() ? mesh.face_attributes : mesh.attributes, Attribute_kind::color);
  return colors != nullptr ? colors->values : std::vector<double>();
}

std::string png_of(const Rgba& color) {
  Bitmap bitmap(1, 1);
  bitmap.set(0, color);
  return encode_png(bitmap);
}

json as_gltf(const Scratch& folder, const std::filesystem::path& input) {
  write_scene(read_scene(input), folder / "out.gltf");
  return json::parse(contents(folder / "out.gltf"));
}

TEST(Meanings, colours_change_their_space_with_the_format) {
  const Scratch folder;
  const std::string grey = "128 128 128";
  const auto ply = folder.write(
      "in.ply", ply_triangle("property uchar red\nproperty uchar green\nproperty uchar blue\n",
                             {grey, grey, grey}));
  EXPECT_EQ(as_gltf(folder, ply)["materials"][0]["pbrMetallicRoughness"]["metallicFactor"], 0);
  EXPECT_NEAR(colors_in(folder / "out.gltf").at(0), 0.216, 1e-3);
  EXPECT_LT(errors(read_scene(ply), read_scene(folder / "out.gltf")).color_rms.value_or(1), 1e-4);
  EXPECT_THAT(write_scene(read_scene(folder / "out.gltf"), folder / "back.ply"), IsEmpty());
  EXPECT_EQ(colors_in(folder / "back.ply"), colors_in(ply));

  ASSERT_EQ(run_whittle({"progressive", ply, folder / "a.wpm"}).status, 0);
  ASSERT_EQ(run_whittle({"extract", folder / "a.wpm", folder / "a.glb"}).status, 0);
  EXPECT_NEAR(colors_in(folder / "a.glb").at(0), 0.216, 1e-3);
}

TEST(Meanings, a_progressive_mesh_keeps_factors_smoothing_and_the_frame) {
  const Scratch folder;
  folder.write("a.mtl", "newmtl a\nKd 1 0 0\nKe 0 0.5 0\nPm 0.75\nPr 0.25\n");
  const auto obj = folder.write(
      "a.obj", std::string("mtllib a.mtl\n") + obj_triangle + "usemtl a\ns 1\nf 1 2 3\n");
  const auto run = [&](std::vector<std::string> words, bool declares) {
    if (declares) words.insert(words.end(), {"--unit", "mm", "--up", "z"});
    EXPECT_EQ(run_whittle(words).status, 0);
  };
  run({"convert", obj, folder / "direct.gltf"}, true);
  const json direct = json::parse(contents(folder / "direct.gltf"));
  ASSERT_EQ(direct["materials"][0]["pbrMetallicRoughness"]["metallicFactor"], 0.75);
  ASSERT_TRUE(direct["meshes"][0]["primitives"][0]["attributes"].contains("NORMAL"));
  ASSERT_TRUE(direct["nodes"][0].contains("matrix"));
  for (const bool when_recorded : {true, false}) {
    run({"progressive", obj, folder / "a.wpm"}, when_recorded);
    run({"extract", folder / "a.wpm", folder / "level.gltf"}, !when_recorded);
    const json level = json::parse(contents(folder / "level.gltf"));
    for (const char* key : {"materials", "meshes", "nodes"}) EXPECT_EQ(level[key], direct[key]);
  }
}

TEST(Meanings, a_colour_is_factor_times_texture_and_reaches_ply_with_the_right_coordinates) {
  const Scratch folder;
  Indexed_mesh mesh = plane(2);
  add_attribute(mesh, "texcoord", Attribute_kind::texcoord, [](const Vec3& /*p*/) {
    return std::vector{0.25, 0.5};
  });
  add_attribute(mesh, "texcoord_1", Attribute_kind::texcoord, [](const Vec3& /*p*/) {
    return std::vector{0.75, 0.5};
  });
  write_scene(Scene(mesh), folder / "in.gltf");
  Bitmap halves(2, 1);
  halves.set(0, {0, 0, 0, 1});
  folder.write("a.png", encode_png(halves));
  json gltf = json::parse(contents(folder / "in.gltf"));
  gltf["images"][0]["uri"] = "a.png";
  gltf["textures"][0]["source"] = 0;
  json& pbr = gltf["materials"][0]["pbrMetallicRoughness"];
  pbr["baseColorTexture"] = {{"index", 0}, {"texCoord", 1}};
  const Scene white = read_scene(folder.write("white.gltf", gltf.dump()));
  pbr["baseColorFactor"] = {1, 0, 0, 1};
  const Scene red = read_scene(folder.write("red.gltf", gltf.dump()));
  EXPECT_NEAR(errors(white, red).color_rms.value_or(0), std::sqrt(2.0), 1e-6);
  write_scene(red, folder / "out.ply");
  EXPECT_LT(errors(red, read_scene(folder / "out.ply")).color_rms.value_or(1), 1e-6);
}

TEST(Meanings, several_textures_go_to_ply_as_meshlab_reads_them) {
  const Scratch folder;
  folder.write("a.png", png_of({1, 0, 0, 1}));
  folder.write("b.png", png_of({0, 1, 0, 1}));
  folder.write("in.mtl", "newmtl a\nmap_Kd a.png\nnewmtl b\nmap_Kd b.png\n");
  const Scene input = read_scene(folder.write(
      "in.obj", std::string("mtllib in.mtl\n") + obj_triangle +
                    "v 1 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 2/1 4/1 3/1\n"));
  write_scene(input, folder / "out.ply");
  EXPECT_THAT(contents(folder / "out.ply"),
              HasSubstr("property list uchar float texcoord\nproperty int texnumber"));
  EXPECT_THAT(contents(folder / "out.ply"), testing::Not(HasSubstr("property float s")));
  EXPECT_LT(errors(input, read_scene(folder / "out.ply")).color_rms.value_or(1), 0.02);
}

TEST(Meanings, nan_is_no_value_except_in_a_position) {
  const Scratch folder;
  const std::string text =
      ply_triangle("property float nx\nproperty float ny\nproperty float nz\nproperty float gap\n",
                   {"0 0 1 1", "nan nan nan nan", "0 0 1 2"});
  write_scene(read_scene(folder.write("in.ply", text)), folder / "out.ply", {true});
  EXPECT_THAT(contents(folder / "out.ply"), HasSubstr("1 0 0 0 0 0 nan\n0 1 0 0 0 1 2\n"));
  EXPECT_EQ(read_scene(folder.write("in.obj", std::string(obj_triangle) +
                                                  "vn nan nan nan\nf 1//1 2//1 3//1\n"))
                .faces(),
            1U);
  std::string bad = text;
  bad.replace(bad.find("1 0 0 nan"), 1, "nan");
  EXPECT_THROW(read_scene(folder.write("in.ply", bad)), Input_error);
}

TEST(Meanings, mtl_as_blender_and_maya_write_it_goes_both_ways) {
  const Scratch folder;
  folder.write("red.png", png_of({1, 0, 0, 1}));
  folder.write("flat.png", png_of({0.5, 0.5, 1, 1}));
  folder.write("grey.png", png_of({0.4, 0.4, 0.4, 1}));
  folder.write("in.mtl",
               "newmtl m\nKd 0 0 0\nKe 1 0 0\nPm 0.5\nPr 0.25\nmap_Kd red.png\nmap_Bump -bm 2 "
               "flat.png\nmap_d grey.png\n");
  std::filesystem::path path = folder.write("in.obj", std::string("mtllib in.mtl\nusemtl m\n") +
                                                          obj_triangle + "vt 0 0\nf 1/1 2/1 3/1\n");
  for (int trip = 0; trip < 2; ++trip) {
    const json gltf = as_gltf(folder, path);
    const json& material = gltf["materials"][0];
    const json& pbr = material["pbrMetallicRoughness"];
    EXPECT_EQ(pbr["baseColorFactor"], json({1, 1, 1, 1}));
    EXPECT_EQ(pbr["metallicFactor"], 0.5);
    EXPECT_EQ(pbr["roughnessFactor"], 0.25);
    EXPECT_EQ(material["emissiveFactor"], json({1, 0, 0}));
    EXPECT_EQ(material["normalTexture"]["scale"], 2);
    EXPECT_EQ(material["alphaMode"], "BLEND");
    const json& image =
        gltf["images"]
            [gltf["textures"][pbr["baseColorTexture"]["index"].get<std::size_t>()]["source"]
                 .get<std::size_t>()];
    EXPECT_THAT(decode_image(contents(folder / image["uri"])).value_or(Bitmap()).bytes,
                testing::ElementsAre(255, 0, 0, 102));
    write_scene(read_scene(folder / "out.gltf"), path = folder / "back.obj");
  }
}

TEST(Meanings, obj_keeps_smoothing_groups_polypaint_and_continued_names) {
  const Scratch folder;
  const auto roof = folder.write(
      "in.obj", std::string(obj_triangle) + "v 1 1 1\ng one \\\n p two\ns 3\nf 1 2 3\nf 2 4 3\n");
  write_scene(read_scene(roof), folder / "out.obj");
  EXPECT_THAT(contents(folder / "out.obj"), HasSubstr("g one p two\ns 3\n"));
  EXPECT_TRUE(as_gltf(folder, roof)["meshes"][0]["primitives"][0]["attributes"].contains("NORMAL"));
  EXPECT_EQ(read_scene(folder / "out.gltf").mesh().positions.size(), 4U);
  EXPECT_THAT(
      colors_in(folder.write("in.obj", std::string(obj_triangle) +
                                           "#MRGB ffff0000ff00ff00\n#MRGB ff0000ff\nf 1 2 3\n")),
      testing::ElementsAre(1, 0, 0, 0, 1, 0, 0, 0, 1));
}

TEST(Meanings, stl_colours_are_kept_and_black_everywhere_is_none) {
  const Scratch folder;
  Indexed_mesh mesh = plane(1);
  mesh.face_attributes = {{"color", Attribute_kind::color, 3, {0, 0, 0, 0, 1, 0}}};
  EXPECT_THAT(write_scene(Scene(mesh), folder / "a.stl"), IsEmpty());
  EXPECT_EQ(colors_in(folder / "a.stl"), mesh.face_attributes[0].values);
  std::string bytes = contents(folder / "a.stl");
  bytes.replace(6, 3, "\xff\0\0", 3);
  for (const std::size_t face : {0U, 1U}) bytes.replace(84 + 50 * face + 48, 2, "\0\x80", 2);
  EXPECT_THAT(colors_in(folder.write("a.stl", bytes)), testing::ElementsAre(1, 0, 0, 1, 0, 0));
  bytes[0] = ' ';
  EXPECT_THAT(colors_in(folder.write("a.stl", bytes)), IsEmpty());
}

TEST(Meanings, an_extension_that_lists_vertices_goes_with_a_warning) {
  const Scratch folder;
  write_scene(Scene(terrain(6)), folder / "in.gltf");
  json gltf = json::parse(contents(folder / "in.gltf"));
  gltf["extensionsUsed"] = {"CESIUM_primitive_outline"};
  gltf["meshes"][0]["primitives"][0]["extensions"]["CESIUM_primitive_outline"]["indices"] = 0;
  Scene scene = read_scene(folder.write("in.gltf", gltf.dump()));
  simplify(scene, to_faces(10));
  EXPECT_THAT(write_scene(scene, folder / "out.gltf"),
              Contains(HasSubstr("CESIUM_primitive_outline")));
  EXPECT_THAT(contents(folder / "out.gltf"), testing::Not(HasSubstr("CESIUM")));
}

TEST(Meanings, a_unit_and_an_up_axis_reach_gltf) {
  const Scratch folder;
  write_scene(Scene(moved(cube(1),
                          [](const Vec3& p) {
                            return Vec3{p[0], p[1], 50 + 50 * p[2]};
                          })),
              folder / "in.stl");
  EXPECT_THAT(run_whittle({"convert", folder / "in.stl", folder / "out.glb"}).err,
              HasSubstr("--unit"));
  EXPECT_EQ(
      run_whittle({"convert", folder / "in.stl", folder / "out.glb", "--unit", "mm", "--up", "z"})
          .err,
      "");
  EXPECT_NEAR(describe(read_scene(folder / "out.glb")).high[1], 0.1, 1e-6);
}

}  // namespace
}  // namespace whittle::test
