// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/codecs.h"
#include "io/gltf/gltf_document.h"
#include "measure/scene_surface.h"
#include "mesh/attribute_table.h"
#include "support/checks.h"
#include "texture/pull_push.h"
#include "whittle/lods.h"

namespace whittle::test {
namespace {

Bitmap painted(std::size_t width, std::size_t height,
               const std::function<Vec3(std::size_t, std::size_t)>& color) {
  Bitmap bitmap(width, height);
  for (std::size_t i = 0; i < width * height; ++i)
    bitmap.set(i % width, i / width, color(i % width, i / width));
  return bitmap;
}

/// A terrain that uses the lower left quarter of an image, the rest of which is magenta.
Scene textured_terrain() {
  Indexed_mesh mesh = terrain(40);
  add_attribute(mesh, "texcoord", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector<double>{0.1 + 0.35 * p[0], 0.1 + 0.35 * p[1]};
  });
  Scene scene(mesh);
  const Bitmap image = painted(128, 128, [](std::size_t x, std::size_t y) {
    return x > 10 && x < 60 && y > 68 && y < 118
               ? Vec3{0, static_cast<double>(x) / 64, static_cast<double>(y) / 128}
               : Vec3{1, 0, 1};
  });
  data_of(scene).images = {{"map.png", std::make_shared<const std::string>(encode_png(image))}};
  data_of(scene).materials = {{"ground", {1, 1, 1, 1}, {{Texture_role::base_color}}}};
  data_of(scene).parts[0].groups[0].material = 0;
  return scene;
}

TEST(Pull_push, fills_any_size_from_the_used_texels_alone) {
  for (const auto& [width, height] : {std::pair{1U, 7U}, {33U, 5U}, {64U, 64U}}) {
    Bitmap bitmap = painted(width, height, [](std::size_t x, std::size_t y) {
      return x + y == 0 ? Vec3{0.2, 0.4, 0.6} : Vec3{1, 0, 1};
    });
    std::vector<std::uint8_t> used(bitmap.bytes.size() / 4);
    used[0] = 1;
    pull_push(bitmap, used, {Wrap::clamp, Wrap::clamp}, true);
    EXPECT_EQ(bitmap.bytes, painted(width, height, [](auto...) {
                              return Vec3{0.2, 0.4, 0.6};
                            }).bytes);
  }
}

TEST(Pull_push, wraps_blends_in_linear_light_and_ignores_invisible_colours) {
  const auto filled = [](Wrap wrap, std::uint8_t alpha_of_black) {
    Bitmap bitmap = painted(64, 1, [](std::size_t x, std::size_t /*y*/) {
      return x == 0 ? Vec3{1, 1, 1} : Vec3{};
    });
    std::vector<std::uint8_t> used(64);
    used[0] = used[31] = 1;
    bitmap.at(31, 0)[3] = alpha_of_black;
    pull_push(bitmap, used, {wrap, wrap}, true);
    return bitmap;
  };
  EXPECT_GT(filled(Wrap::repeat, 255).at(63, 0)[0], 240);
  EXPECT_LT(filled(Wrap::clamp, 255).at(63, 0)[0], 160);
  EXPECT_NEAR(filled(Wrap::repeat, 255).at(15, 0)[0], 188, 12);
  EXPECT_GT(filled(Wrap::repeat, 0).at(15, 0)[0], 250);
}

TEST(Fill_texture, keeps_used_texels_and_the_users_image) {
  const Scratch folder;
  write_scene(textured_terrain(), folder / "a.obj");
  const std::string before = contents(folder / "map.png");
  ASSERT_EQ(run_whittle({"fill-texture", folder / "a.obj", folder / "b.obj"}).status, 0);
  EXPECT_TRUE(contents(folder / "map.png") == before);
  EXPECT_LT(*errors(read_scene(folder / "a.obj"), read_scene(folder / "b.obj")).color_rms, 1e-12);
  const Bitmap filled = decode_image(contents(folder / "map_filled.png")).value();
  for (std::size_t i = 0; i < filled.bytes.size(); i += 4) ASSERT_EQ(filled.bytes[i], 0) << i;
}

TEST(Seams, that_are_kept_stop_the_run_and_by_default_give_way) {
  Indexed_mesh input = sphere(16);
  for (std::size_t f = 0; f < input.triangles.size(); ++f)
    input.face_groups.push_back(static_cast<Index>(f / 61));
  Simplify_options options = to_faces(20);
  EXPECT_EQ(simplified(input, options).triangles.size(), 20U);
  options.seams = Seams::keep;
  const Indexed_mesh kept = simplified(input, options);
  EXPECT_EQ(std::set(kept.face_groups.begin(), kept.face_groups.end()).size(), 34U);
}

TEST(Seams, that_are_kept_hold_their_course_on_a_tiny_mesh) {
  Indexed_mesh input = grid(4, 3, [](double u, double v) { return Vec3{u, v, square(u - 0.3)}; });
  for (const Triangle& t : input.triangles)
    input.face_groups.push_back(centroid(corners_of(input.positions, t))[0] < 0.5 ? 0 : 1);
  Simplify_options options = to_faces(1);
  options.seams = Seams::keep;
  const Indexed_mesh output = simplified(input, options);
  std::array<std::set<Vec3>, 2> of_groups;
  for (std::size_t f = 0; f < output.triangles.size(); ++f) {
    for (const Index v : output.triangles[f])
      of_groups[output.face_groups[f]].insert(output.positions[v]);
  }
  EXPECT_LE(output.triangles.size(), 4U);
  for (const std::set<Vec3>& own : of_groups)
    EXPECT_THAT(own, testing::IsSupersetOf(
                         {Vec3{0.5, 0, square(0.5 - 0.3)}, Vec3{0.5, 1, square(0.5 - 0.3)}}));
}

TEST(Seams, that_are_kept_keep_their_tips) {
  const auto hill = [](double u, double v) { return Vec3{u, v, 0.2 * std::sin(3 * u + v * v)}; };
  Indexed_mesh input = as_soup(grid(16, 16, hill));
  // A step across the middle, which fades out toward both sides.
  Attribute& heat = input.attributes.emplace_back(Attribute{"heat", Attribute_kind::scalar, 1, {}});
  heat.values.resize(input.positions.size());
  for (const Triangle& t : input.triangles) {
    if (centroid(corners_of(input.positions, t))[1] < 0.5) continue;
    for (const Index v : t)
      heat.values[v] = std::max(0.0, 0.25 - std::abs(input.positions[v][0] - 0.5));
  }
  for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
    Simplify_options options = to_faces(30);
    options.effort = effort;
    options.seams = Seams::keep;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_LE(output.triangles.size(), 30U);
    EXPECT_THAT(positions_of(output), testing::IsSupersetOf({hill(0.25, 0.5), hill(0.75, 0.5)}));
  }
}

TEST(Seams, no_texture_triangle_flips) {
  const Indexed_mesh output = simplified(textured_terrain(), to_faces(30)).mesh();
  for (const Triangle& t : output.triangles)
    EXPECT_GT(signed_area(row_of(output.attributes[0], t[0]), row_of(output.attributes[0], t[1]),
                          row_of(output.attributes[0], t[2])),
              0);
}

TEST(Bake, carries_colours_and_lost_detail_through_a_glb) {
  const Scratch folder;
  const Scene input = textured_terrain();
  Scene baked = input;
  simplify_and_bake(baked, to_faces(60), {256});
  write_scene(baked, folder / "a.glb");
  const Scene output = read_scene(folder / "a.glb");
  EXPECT_LT(*errors(input, output).color_rms, 0.01);
  const Scene_surface from(data_of(input));
  const Scene_surface to(data_of(output));
  std::array<double, 2> off{};
  for (Index f = 0; f < output.faces(); ++f) {
    const Scene_point at{0, f, {0.6, 0.2, 0.2}};
    Scene_point near;
    from.move_to_closest(to.point(at), near);
    off[0] += length(to.normal(at) - from.normal(near));
    off[1] += length(to.shading_normal(at) - from.normal(near));
  }
  EXPECT_LT(off[1], 0.4 * off[0]);
}

TEST(Bake, turns_vertex_colours_into_a_texture) {
  const Scene input = read_scene(in_source_tree("examples/data/knot.ply"));
  Scene baked = input;
  simplify_and_bake(baked, to_faces(400), {256});
  EXPECT_THAT(describe(baked).attributes,
              testing::UnorderedElementsAre("normal", "texcoord", "tangent"));
  EXPECT_LT(*errors(input, baked).color_rms, 0.01);
  EXPECT_TRUE(same_manifold(input, baked));
}

TEST(Lods, come_in_the_order_given_and_share_their_texture) {
  const Scratch folder;
  write_scene(textured_terrain(), folder / "a.glb");
  const Outcome run = run_whittle(
      {"lods", folder / "a.glb", folder / "b.glb", "--faces", "100,1000,400", "--json"});
  const Json levels = Json::parse(run.out)["levels"];
  EXPECT_THAT(folder.names(),
              testing::ElementsAre("a.glb", "a_0.png", "b_lod0.glb", "b_lod1.glb", "b_lod2.glb"));
  EXPECT_NEAR(read_scene(folder / "b_lod1.glb").faces(), 1000, 2);
  EXPECT_GT(levels[0]["viewing_distance"], levels[2]["viewing_distance"]);
  EXPECT_NEAR(levels[2]["rms_units"].get<double>() /
                  errors(textured_terrain(), read_scene(folder / "b_lod2.glb")).rms,
              1, 0.1);
}

TEST(Lods, densities_follow_the_unit_with_any_method) {
  Lod_options options;
  options.densities = {5000, 1000};
  options.meters_per_unit = 0.1;
  options.method.method = Method::spbm;
  const std::vector<Level> levels = make_lods(Scene(sphere(20)), options);
  EXPECT_NEAR(levels[0].scene.faces(), 627, 20);
  EXPECT_NEAR(levels[1].scene.faces(), 125, 4);
}

TEST(Texture_format, any_command_converts_and_gltf_names_webp_only_where_it_is) {
  const Scratch folder;
  write_scene(textured_terrain(), folder / "png.gltf");
  const auto run = [&](const std::string& command, const std::string& from, const std::string& to,
                       const std::vector<std::string>& flags) {
    std::vector<std::string> arguments{command, folder / from, folder / to};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    EXPECT_EQ(run_whittle(arguments).status, 0) << to;
    return Json::parse(contents(folder / to));
  };
  const Json webp = run("convert", "png.gltf", "webp.gltf", {"--texture-format", "webp"});
  EXPECT_EQ(webp["images"][0]["uri"], "map.webp");
  EXPECT_EQ(webp["extensionsRequired"], Json({webp_extension}));
  EXPECT_LT(compare(textured_terrain(), read_scene(folder / "webp.gltf")).color_rms.value_or(1),
            0.02);

  for (const auto& [json, image] :
       {std::pair{
            run("lods", "webp.gltf", "jpeg.gltf", {"--single-file", "--texture-format", "jpeg"}),
            "map.jpg"},
        {run("fill-texture", "webp.gltf", "filled.gltf", {}), "map_filled.png"}}) {
    EXPECT_EQ(json["images"][0]["uri"], image);
    EXPECT_EQ(json["textures"][0]["source"], 0);
    EXPECT_EQ(json.dump().find(webp_extension), std::string::npos);
    EXPECT_FALSE(json.contains("extensionsRequired"));
  }
}

TEST(Texture_format, what_it_cannot_hold_stays_or_is_refused) {
  const Scratch folder;
  Scene scene = textured_terrain();
  Bitmap clear(4, 4);
  clear.at(0, 0)[3] = 0;
  data_of(scene).images[0].bytes = std::make_shared<const std::string>(encode_png(clear));
  Write_options options;
  options.texture_format = Texture_format::jpeg;
  EXPECT_THAT(write_scene(scene, folder / "a.obj", options),
              testing::Contains(HasSubstr("no transparency")));
  EXPECT_EQ(contents(folder / "map.png"), *data_of(scene).images[0].bytes);
  EXPECT_THROW(write_scene(scene, folder / "a.stl", options), Option_error);
}

TEST(Lods, one_file_holds_them_by_msft_lod) {
  const Scratch folder;
  write_lods(make_lods(textured_terrain()), folder / "a.gltf");
  const Json json = Json::parse(contents(folder / "a.gltf"));
  EXPECT_EQ(json["nodes"][0]["extensions"]["MSFT_lod"]["ids"], Json({1, 2, 3}));
  const auto coverages =
      json["nodes"][0]["extras"]["MSFT_screencoverage"].get<std::vector<double>>();
  EXPECT_EQ(coverages.size(), 4U);
  EXPECT_TRUE(std::is_sorted(coverages.rbegin(), coverages.rend()));
  EXPECT_EQ(json["images"].size(), 1U);
}

TEST(Lods, a_folder_goes_on_past_a_bad_model) {
  const Scratch folder;
  folder.write("in/a.obj", "v oops");
  write_scene(Scene(sphere(8)), folder / "in/b.off");
  const Outcome run = run_whittle({"lods", folder / "in", folder / "out", "--ratios", "0.5"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("a.obj: line 1"));
  EXPECT_EQ(read_scene(folder / "out/b_lod0.off").faces(), 256U);
}

TEST(Image_metric, is_zero_for_a_copy_and_grows_as_faces_go) {
  const Scene input = textured_terrain();
  const auto luminance = [&](std::size_t faces) {
    return compare(input, simplified(input, to_faces(faces)), {2000, std::nullopt, true});
  };
  EXPECT_EQ(luminance(5000).luminance_rms, 0);
  const Comparison coarse = luminance(20);
  EXPECT_GT(coarse.luminance_interval[0], luminance(600).luminance_interval[1]);
  EXPECT_THAT(coarse.rms, testing::AllOf(testing::Gt(coarse.rms_interval[0]),
                                         testing::Lt(coarse.rms_interval[1])));
}

}  // namespace
}  // namespace whittle::test
