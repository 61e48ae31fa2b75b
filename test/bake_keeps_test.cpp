// SPDX-License-Identifier: GPL-3.0-or-later
// What a bake must not spoil.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "image/codecs.h"
#include "support/checks.h"
#include "support/files.h"
#include "texture/atlas_size.h"
#include "whittle/texture.h"

namespace whittle::test {
namespace {

using nlohmann::json;

/// A square of 8 by 8 fields, each in one colour of a palette that is looked up unfiltered.
json fields_of_a_palette(const Scratch& folder) {
  constexpr Index side = 8;
  Indexed_mesh mesh{{}, {}, {{"texcoord", Attribute_kind::texcoord, 2, {}}}};
  internal::Bitmap palette(side * side, 1);
  for (Index i = 0; i < side * side; ++i) {
    palette.set(i, {1.0 * (i % 2), 1.0 * (i / side % 2), i % 3 / 2.0, 1});
    for (Index k = 0; k < 4; ++k) {
      const Index row = i / side + k / 2;
      mesh.positions.push_back({1.0 * (i % side + k % 2), 1.0 * row, 0});
      // Far off the texel's centre, where a filter would mix in the next.
      mesh.attributes[0].values.insert(mesh.attributes[0].values.end(), {(i + 0.9) / 64, 0.5});
    }
    mesh.triangles.insert(mesh.triangles.end(),
                          {{4 * i, 4 * i + 1, 4 * i + 3}, {4 * i, 4 * i + 3, 4 * i + 2}});
  }
  write_scene(Scene(mesh), folder / "in.gltf");
  folder.write("palette.png", encode_png(palette));
  json file = json::parse(contents(folder / "in.gltf"));
  file["images"] = {{{"uri", "palette.png"}}};
  file["samplers"] = {{{"magFilter", 9728}}};
  file["textures"] = {{{"source", 0}, {"sampler", 0}}};
  file["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["index"] = 0;
  return file;
}

std::string baked(const Scratch& folder, const json& file) {
  const Outcome run = run_whittle({"simplify", folder.write("in.gltf", file.dump()),
                                   folder / "out.gltf", "--ratio", "0.5", "--bake"});
  EXPECT_EQ(run.status, 0) << run.err;
  return run.err;
}

TEST(Bake_keeps, the_colours_of_a_palette) {
  const Scratch folder;
  json file = fields_of_a_palette(folder);
  baked(folder, file);
  const Scene result = read_scene(folder / "out.gltf");
  EXPECT_LT(errors(read_scene(folder / "in.gltf"), result).color_rms.value_or(1), 0.12);
  file.erase("samplers");
  file["textures"][0].erase("sampler");
  const Scene filtered = read_scene(folder.write("filtered.gltf", file.dump()));
  EXPECT_GT(errors(filtered, result).color_rms.value_or(0), 0.3);
}

TEST(Bake_keeps, the_texels_of_many_pages) {
  const Scratch folder;
  constexpr Index side = 32;
  const auto baked_side = [&](int pages, int images, int repeats) {
    std::string obj =
        fmt::format("mtllib in.mtl\nvt 0 0\nvt {0} 0\nvt {0} {0}\nvt 0 {0}\n", repeats);
    std::string mtl;
    for (int i = 0; i < pages; ++i) {
      internal::Bitmap page(side, side);
      for (Index t = 0; t < side * side; ++t) page.set(t, {i / 16.0, 1.0 * (t % 2), 0, 1});
      folder.write(fmt::format("{}.png", i), encode_png(page));
      mtl += fmt::format("newmtl m{}\nmap_Kd {}.png\n", i, i % images);
      obj += fmt::format(
          "v {0} 0 0\nv {0}.5 0 0\nv {0}.5 0.5 0\nv {0} 0.5 0\nusemtl m{0}\nf -4/1 -3/2 -2/3 "
          "-1/4\n",
          i);
    }
    folder.write("in.mtl", mtl);
    folder.write("in.obj", obj);
    const Outcome run =
        run_whittle({"simplify", folder / "in.obj", folder / "out.glb", "--ratio", "1", "--bake"});
    EXPECT_EQ(run.status, 0) << run.err;
    return internal::size_of(internal::data_of(read_scene(folder / "out.glb")).images.at(0))[0];
  };
  EXPECT_EQ(baked_side(16, 16, 1), 4 * side);
  EXPECT_EQ(baked_side(16, 1, 1), side);
  EXPECT_EQ(baked_side(1, 1, 8), side);
}

TEST(Bake_keeps, the_images_that_an_unknown_extension_may_mean) {
  const Scratch folder;
  json file = fields_of_a_palette(folder);
  file["extensionsUsed"] = {"TEST_icon"};
  file["extensions"]["TEST_icon"]["texture"] = 0;
  EXPECT_THAT(baked(folder, file), HasSubstr("TEST_icon"));
  const json result = json::parse(contents(folder / "out.gltf"));
  EXPECT_EQ(result["textures"][0], file["textures"][0]);
  EXPECT_EQ(contents(folder / result["images"][0]["uri"].get<std::string>()),
            contents(folder / "palette.png"));
  EXPECT_LT(
      errors(read_scene(folder / "in.gltf"), read_scene(folder / "out.gltf")).color_rms.value_or(1),
      0.12);
}

TEST(Bake_keeps, or_names_texture_coordinates_without_a_texture) {
  const Scratch folder;
  json file = fields_of_a_palette(folder);
  json& attributes = file["meshes"][0]["primitives"][0]["attributes"];
  EXPECT_THAT(baked(folder, file), Not(HasSubstr("no texture uses")));
  attributes["TEXCOORD_1"] = attributes["TEXCOORD_0"];
  EXPECT_THAT(baked(folder, file), HasSubstr("1', which no texture uses"));
}

}  // namespace
}  // namespace whittle::test
