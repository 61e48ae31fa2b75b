// SPDX-License-Identifier: GPL-3.0-or-later
// Scans on many pages, in pieces and in blocks.
#include <fmt/format.h>

#include <numeric>

#include "image/codecs.h"
#include "io/formats.h"
#include "mesh/mesh_edits.h"
#include "scene/scene_joiner.h"
#include "scene/texture_areas.h"
#include "support/checks.h"
#include "support/survey.h"
#include "texture/bake.h"
#include "whittle/out_of_core.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;

/// As `read_scene` would, but through the reader of pieces.
Scene streamed(const fs::path& path, std::size_t* pieces = nullptr) {
  Scene_joiner joiner;
  Part all{{}, {}};
  const auto take = [&](const Scene_data& model, const Part& piece) {
    for (std::size_t i = 0; i < piece.placements.size(); ++i)
      append_part(all, {joiner.add_piece(model, piece, i), {}}, {});
    if (pieces != nullptr) ++*pieces;
  };
  joiner.close_block(stream_file(path, {}, {fs::temp_directory_path(), take}));
  Scene_data scene = std::move(joiner).finish();
  scene.parts[0].mesh = std::move(all.mesh);
  return scene_of(std::move(scene));
}

/// For each corner: its position, its colour or texture coordinates, and the size of its image.
std::vector<double> corners_of_scene(const Scene& scene) {
  const Flat_scene flat(data_of(scene));
  std::vector<Image_size> sizes;
  for (const Image_file& image : data_of(scene).images) sizes.push_back(size_of(image));
  std::vector<double> numbers;
  for (std::size_t f = 0; f < flat.mesh().triangles.size(); ++f) {
    const Face_group& group = flat.part().group_of(f);
    const Texture* texture =
        group.material ? main_texture(data_of(scene).materials[*group.material]) : nullptr;
    numbers.push_back(texture != nullptr ? static_cast<double>(sizes[texture->image][0]) : 0);
    for (const Index v : flat.mesh().triangles[f]) {
      numbers.insert(numbers.end(), flat.mesh().positions[v].begin(),
                     flat.mesh().positions[v].end());
      for (const Attribute& a : flat.mesh().attributes) {
        if (group.has(a) && (a.kind == Attribute_kind::color || a.kind == Attribute_kind::texcoord))
          numbers.insert(numbers.end(), &a.values[v * a.width], &a.values[v * a.width] + a.width);
      }
    }
  }
  return numbers;
}

TEST(Streaming, gives_what_reading_whole_does) {
  const Scratch folder;
  Indexed_mesh painted = terrain(140);
  add_attribute(painted, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{p[0], p[1], 0};
  });
  for (const Scene& scene : {survey({17, 1, 256}), Scene(painted)}) {
    for (const char* name : {"a.obj", "a.ply", "text.ply", "a.glb", "a.gltf"}) {
      write_scene(scene, folder / name, {name[0] == 't'});
      std::size_t pieces = 0;
      EXPECT_TRUE(corners_of_scene(streamed(folder / name, &pieces)) ==
                  corners_of_scene(read_scene(folder / name)))
          << name;
      EXPECT_GT(pieces, 1U) << name;
      EXPECT_EQ(outline_of_file(folder / name).faces, scene.faces()) << name;
    }
  }
}

TEST(Streaming, names_the_line_of_an_error_in_a_late_piece) {
  const Scratch folder;
  write_scene(Scene(terrain(220)), folder / "a.obj");
  for (const char* last : {"f 1 2 x\n", "f 1 2 9999999\n"}) {
    const fs::path path = folder.write("b.obj", contents(folder / "a.obj") + last);
    EXPECT_EQ(message_of<Input_error>([&] { streamed(path); }),
              message_of<Input_error>([&] { read_scene(path); }));
  }
}

TEST(Streaming, takes_every_real_file_as_reading_whole_does) {
  SKIP_WITHOUT_SHARED();
  for (const auto& entry : fs::recursive_directory_iterator(shared("formats"))) {
    if (!can_stream(entry.path()) || !entry.is_regular_file()) continue;
    std::optional<Scene> whole;
    if (message_of<Input_error>([&] { whole = read_scene(entry.path()); }); !whole) {
      EXPECT_THROW(streamed(entry.path()), Input_error) << entry.path();
      continue;
    }
    const Scene pieces = streamed(entry.path());
    EXPECT_EQ(pieces.faces(), whole->faces()) << entry.path();
    const Box box = data_of(*whole).bounding_box();
    EXPECT_LE(length(data_of(pieces).bounding_box().high - box.high), 1e-6 * box.diagonal())
        << entry.path();
  }
}

Out_of_core_options under(std::uint64_t megabytes) {
  Out_of_core_options options;
  options.memory = megabytes << 20U;
  return options;
}

TEST(Textured_out_of_core, keeps_the_pages_and_the_quality_from_every_format) {
  const Scratch folder;
  const Scene input = survey({24, 2, 256});
  const Comparison in_memory = errors(input, simplified(input, to_faces(5000)));
  for (const char* name : {"a.obj", "a.ply", "a.glb"}) {
    write_scene(input, folder / name, {name[2] == 'p'});
    ASSERT_TRUE(exceeds_memory(folder / name, to_faces(5000), under(52))) << name;
    const Report report =
        simplify_out_of_core(folder / name, folder / "b.glb", to_faces(5000), under(52));
    const Scene output = read_scene(folder / "b.glb");
    EXPECT_LT(report.stages.at(0).faces, input.faces() * 3 / 4);
    EXPECT_LE(output.faces(), 5000U);
    EXPECT_EQ(data_of(output).images.size(), data_of(input).images.size());
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_LT(errors(input, output).color_rms.value_or(1), 1.2 * in_memory.color_rms.value_or(0))
        << name;
  }
}

TEST(Textured_out_of_core, a_bake_from_disk_is_as_good_as_one_in_memory) {
  const Scratch folder;
  // Far from zero, so that the result gets a placement.
  Scene input = survey({32, 2, 256});
  Indexed_mesh& mesh = data_of(input).parts[0].mesh;
  for (Vec3& p : mesh.positions) p[0] += 1e6 + 0.1;
  mesh.position_type = Scalar_type::float64;
  write_scene(input, folder / "a.obj");
  Out_of_core_options options = under(80);
  options.bake = Bake_options{512};
  const Report report =
      simplify_out_of_core(folder / "a.obj", folder / "b.glb", to_faces(6000), options);
  EXPECT_EQ(report.stages.back().name, "bake");
  Scene in_memory = input;
  simplify_and_bake(in_memory, to_faces(6000), {512});
  EXPECT_LT(errors(input, read_scene(folder / "b.glb")).color_rms.value_or(1),
            1.1 * errors(input, in_memory).color_rms.value_or(0));
}

TEST(Blocks, are_one_model_and_still_meet) {
  const Scratch folder;
  fs::create_directories(folder / "site/east");
  // Every other vertex of the finer block lies on an edge of the coarser.
  const auto block = [](Index rows, double x) {
    return Scene(grid(100, rows, [x](double u, double v) {
      return Vec3{x + u, v, 0.25 * v + 0.1 * std::sin(pi * (x + u - 1)) * std::sin(9 * v)};
    }));
  };
  write_scene(block(128, 0), folder / "site/west.obj");
  write_scene(block(256, 1), folder / "site/east/east.obj");
  folder.write("site/._west.obj", "a system's notes");
  EXPECT_EQ(read_scene(folder / "site").faces(), 76800U);
  for (const char* memory : {"44M", "1G"}) {
    const Outcome run = run_whittle(
        {"simplify", folder / "site", folder / "out.ply", "--faces", "800", "--memory", memory});
    EXPECT_EQ(run.out.find("out of core") != std::string::npos, memory[0] == '4') << run.err;
    const Description result = describe(read_scene(folder / "out.ply"));
    EXPECT_EQ(result.components, 1U);
    EXPECT_EQ(result.border_loops, 1U);
  }
  write_scene(block(1, 0), folder / "site/west.ply");
  EXPECT_THAT(message_of<Input_error>([&] { read_scene(folder / "site"); }),
              HasSubstr("must have one format"));
}

TEST(Udim, each_square_gets_its_own_image) {
  const Scratch folder;
  std::string obj = "mtllib a.mtl\nusemtl skin\n";
  for (const auto& [number, u, v] : {std::array{1001, 0, 0}, {1002, 1, 0}, {1013, 2, 1}}) {
    folder.write(fmt::format("skin.{}.png", number),
                 encode_png(Bitmap(static_cast<std::size_t>(number - 1000), 1)));
    obj += fmt::format(
        "v {0} 0 0\nv {0} 1 0\nv {0} 0 1\nvt {0}.25 {1}.5\nvt {0}.5 {1}.5\nvt {0}.5 {1}.75\nf "
        "-3/-3 -2/-2 -1/-1\n",
        u, v);
  }
  folder.write("a.mtl", "newmtl skin\nKd 0 0 0\nmap_Kd skin.<UDIM>.png\n");
  const Scene scene = read_scene(folder.write("a.obj", obj));
  EXPECT_THAT(scene.warnings(), IsEmpty());
  const std::vector<double> numbers = corners_of_scene(scene);
  for (std::size_t f = 0; f < 3; ++f) {
    EXPECT_EQ(numbers[16 * f], (std::array{1, 2, 13}[f]));
    EXPECT_EQ((Vec2{numbers[16 * f + 4], numbers[16 * f + 5]}), (Vec2{0.25, 0.5}));
  }
  EXPECT_EQ(data_of(scene).materials.back().base_color[0], 1);
  EXPECT_EQ(corners_of_scene(streamed(folder / "a.obj")), numbers);
  EXPECT_EQ(outline_of_file(folder / "a.obj").looks.images.size(), 3U);
  fs::remove(folder / "skin.1002.png");
  EXPECT_THAT(read_scene(folder / "a.obj").warnings(),
              Contains(HasSubstr("'skin.1002.png' was not found")));
}

TEST(Bake_pages, follow_the_source_and_the_faces_kept) {
  const std::vector<Material> materials = data_of(survey({14, 1, 24})).materials;
  const Source_texels large(materials, std::vector(materials.size(), Image_size{4096, 4096}),
                            std::vector(materials.size(), 0.7));
  EXPECT_EQ(large.atlas_for(1, 1000).pages, materials.size());
  EXPECT_EQ(large.atlas_for(1, 1000).side, 4096U);
  EXPECT_LT(large.atlas_for(large.share_for(0.01), 1000).pages,
            large.atlas_for(large.share_for(0.1), 1000).pages);
  const Source_texels wide({materials[0]}, {{8192, 8192}}, {0.7});
  EXPECT_EQ(wide.atlas_for(1, 1000).pages, 4U);
}

TEST(Bake_pages, are_each_well_filled_and_reach_the_file) {
  const Scratch folder;
  write_scene(survey({8, 4, 128}), folder / "in.glb");
  Scene input = read_scene(folder / "in.glb");
  // One page glows, so that the factors of all go into a map.
  data_of(input).materials[1].emissive = {0.5, 0, 0};
  Scene result = input;
  strip_looks(data_of(result));
  simplify(result, to_faces(800));
  std::vector<std::string> warnings;
  bake(data_of(input), data_of(result), {{512, 3}}, warnings);
  write_scene(result, folder / "out.glb");
  const Scene_data written = data_of(read_scene(folder / "out.glb"));
  std::vector<double> areas;
  add_texture_areas(written.parts[0], written.materials, areas);
  ASSERT_EQ(written.parts[0].groups.size(), 3U);
  for (const Face_group& group : written.parts[0].groups) {
    EXPECT_GT(areas[group.material.value()], 0.6);
    const Texture* glow = written.materials[*group.material].texture(Texture_role::emissive);
    ASSERT_NE(glow, nullptr);
    const Bitmap page = decode_image(*written.images[glow->image].bytes).value();
    EXPECT_LT(page.sample({0.5, 0.5}, glow->wrap)[2], 0.2);
  }
  EXPECT_LT(errors(input, scene_of(written)).color_rms.value_or(1), 0.05);
}

TEST(Bake_pages, a_sheet_of_any_outline_fills_its_page) {
  for (const double length : {1.0, 2.0, 9.0}) {
    Scene sheet(moved(terrain(50), [length](const Vec3& p) {
      return Vec3{length * p[0], p[1], 0.2 * p[2]};
    }));
    simplify_and_bake(sheet, to_faces(2000), {1024});
    std::vector<double> areas;
    add_texture_areas(data_of(sheet).parts[0], data_of(sheet).materials, areas);
    EXPECT_GT(areas.at(0), 0.65) << length;
  }
}

TEST(Bake_pages, a_page_of_no_given_size_grows_for_many_charts) {
  Scene_data cards = data_of(survey({4, 1, 16}));
  Indexed_mesh& mesh = cards.parts[0].mesh;
  split_vertices(mesh, [&] {
    std::vector<std::uint64_t> keys(3 * mesh.triangles.size());
    std::iota(keys.begin(), keys.end(), 0);
    return keys;
  }());
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    for (const Index v : mesh.triangles[f]) mesh.positions[v][1] += static_cast<double>(f);
  }
  Scene scene = scene_of(cards);
  simplify_and_bake(scene, to_faces(scene.faces()));
  EXPECT_EQ(size_of(data_of(scene).images.at(0))[0], 512U);
}

TEST(Bake_pages, a_real_survey_beats_its_own_charts) {
  SKIP_WITHOUT_SHARED();
  const Scene input = read_scene(shared("assets/survey_block.glb"));
  Scene baked = input;
  simplify_and_bake(baked, to_faces(input.faces() / 10));
  EXPECT_LT(
      errors(input, baked).color_rms.value_or(1),
      0.8 * errors(input, simplified(input, to_faces(input.faces() / 10))).color_rms.value_or(0));
  std::vector<double> areas;
  for (const Part& part : data_of(baked).parts)
    add_texture_areas(part, data_of(baked).materials, areas);
  EXPECT_GT(std::accumulate(areas.begin(), areas.end(), 0.0), 0.65);
}

}  // namespace
}  // namespace whittle::test
