// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/tileset.h"

#include <csignal>
#include <numeric>

#include "mesh/cracks.h"
#include "mesh/position_index.h"
#include "scene/texture_areas.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/hash.h"
#include "support/survey.h"
#include "support/tilesets.h"
#include "texture/atlas_size.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;

Tileset_options tiles_of(std::size_t faces, Compression compression = Compression::none) {
  Tileset_options options;
  options.tile_faces = faces;
  options.compression = compression;
  return options;
}

Indexed_mesh in_floats(const Indexed_mesh& mesh) { return moved(mesh, rounded_to_float); }

std::multiset<Corners> faces_of(const Indexed_mesh& mesh) {
  std::multiset<Corners> faces;
  for (const Triangle& t : mesh.triangles) {
    Corners corners = corners_of(mesh.positions, t);
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    faces.insert(corners);
  }
  return faces;
}

/// The middles of the edges that have no partner at exactly their positions.
std::vector<Vec3> open_edges(const Indexed_mesh& mesh) {
  std::vector<Vec3> middles;
  for (const Triangle& edge :
       rim_of(joined_by_position(mesh.positions, mesh.triangles), mesh.positions.size()))
    middles.push_back(0.5 * (mesh.positions[edge[0]] + mesh.positions[edge[1]]));
  return middles;
}

/// Zero without a texture.
double mean_texel(const Scene& scene) {
  const Scene_data& data = data_of(scene);
  if (data.images.empty()) return 0;
  std::vector<double> areas;
  add_texture_areas(data.parts[0], data.materials, areas);
  double surface = 0;
  for (const Triangle& t : data.parts[0].mesh.triangles)
    surface += area(corners_of(data.parts[0].mesh.positions, t));
  const auto [width, height] = size_of(data.images[0]);
  return std::sqrt(surface / (std::accumulate(areas.begin(), areas.end(), 0.0) *
                              static_cast<double>(width * height)));
}

/// What holds for any tileset. Returns the median of the stated errors over what they must be at
/// least.
double expect_sound(const Written_tile& root, std::size_t budget) {
  std::vector<double> ratios;
  for (const Written_tile* tile : root.all()) {
    const Indexed_mesh mesh = tile->scene.mesh();
    EXPECT_LE(mesh.triangles.size(), budget);
    Box needed = bounding_box(mesh.positions);
    for (const Written_tile& child : tile->children) {
      EXPECT_LE(child.error(), tile->error());
      EXPECT_TRUE(tile->volume().contains(child.volume().low) &&
                  tile->volume().contains(child.volume().high));
      needed.add(child.volume());
    }
    EXPECT_TRUE(tile->volume().contains(needed.low) && tile->volume().contains(needed.high));
    EXPECT_LT(tile->volume().diagonal(), 1.001 * needed.diagonal());
    EXPECT_EQ(tile->error() == 0, tile->children.empty());
    if (tile->children.empty()) continue;
    const double least =
        std::max(sampled_hausdorff_by_cgal(joined_tiles(tile->leaves()).mesh(), mesh),
                 mean_texel(tile->scene));
    EXPECT_GE(tile->error(), least);
    ratios.push_back(tile->error() / least);
  }
  std::sort(ratios.begin(), ratios.end());
  return ratios.empty() ? 1 : ratios[ratios.size() / 2];
}

std::vector<const Written_tile*> random_cut(const Written_tile& root, std::uint64_t seed) {
  return root.cut(
      [&](const Written_tile& tile) { return &tile == &root || unit_random(seed++) < 0.5; });
}

TEST(Tileset, of_a_survey_has_its_faces_and_colours_and_tight_true_errors) {
  const Scratch folder;
  const Scene input = survey({12, 4, 256}, Texture_format::png);
  write_scene(input, folder / "in.obj");
  const Tileset_report report = write_tileset(folder / "in.obj", folder / "out", tiles_of(1500));
  const Written_tile root(folder / "out");
  EXPECT_EQ(root.json["refine"], "REPLACE");
  EXPECT_EQ(report.tiles, root.all().size());
  EXPECT_EQ(report.levels, 3U);
  EXPECT_THAT(report.warnings, IsEmpty());
  EXPECT_LT(expect_sound(root, 1500), 1.3);
  const Scene leaves = joined_tiles(root.leaves());
  EXPECT_EQ(faces_of(leaves.mesh()), faces_of(input.mesh()));
  // The texels are copies, and none is resampled.
  EXPECT_LT(errors(input, leaves).color_rms.value_or(1), 1e-4);
  EXPECT_LT(errors(input, root.scene).color_rms.value_or(1), 0.12);
  for (const Written_tile* tile : root.all()) {
    EXPECT_EQ(data_of(tile->scene).parts.at(0).groups.size(), 1U);
    EXPECT_EQ(data_of(tile->scene).images.size(), 1U);
  }
}

TEST(Tileset, neighbours_meet_exactly_at_any_mix_of_levels) {
  const Scratch folder;
  const Indexed_mesh closed =
      moved(torus(120, 60), [](const Vec3& p) { return (1 + 0.05 * std::sin(9 * p[0])) * p; });
  for (const Compression compression :
       {Compression::none, Compression::meshopt, Compression::draco}) {
    write_tileset(Scene(closed), folder / "out", tiles_of(700, compression));
    const Written_tile root(folder / "out");
    EXPECT_EQ(joined_tiles(root.leaves()).faces(), closed.triangles.size());
    for (std::uint64_t seed = 0; seed < 5; ++seed)
      EXPECT_THAT(open_edges(joined_tiles(random_cut(root, 100 * seed)).mesh()), IsEmpty());
    EXPECT_LE(sampled_hausdorff_by_cgal(closed, root.scene.mesh()), root.error());
  }
}

TEST(Tileset, blocks_that_overlap_without_sharing_vertices_get_no_gap) {
  const Scratch folder;
  fs::create_directory(folder / "blocks");
  for (const Index side : {0, 1}) {
    // Their rims have unlike vertices, and run a tenth of an edge into each other.
    const Indexed_mesh block = grid(40, 80 + 3 * side, [side](double u, double v) {
      const double x = side == 0 ? 1.0025 * u : 1 + u;
      return Vec3{x, 2 * v, 0.1 * std::sin(5 * x) * std::sin(7 * v)};
    });
    write_scene(Scene(block), folder / ("blocks/" + std::to_string(side) + ".ply"));
  }
  write_tileset(folder / "blocks", folder / "out", tiles_of(1000));
  const Written_tile root(folder / "out");
  expect_sound(root, 1000);
  double open_inside = 0;
  for (const Vec3& p : open_edges(root.scene.mesh()))
    open_inside += std::abs(p[0] - 1) < 0.9 && std::abs(p[1] - 1) < 0.9 ? 1 : 0;
  EXPECT_EQ(open_inside, 0);
}

TEST(Tileset, the_root_keeps_its_budget_whatever_the_input) {
  const Scratch folder;
  Indexed_mesh specks = terrain(20);
  for (std::uint64_t i = 0; i < 400; ++i)
    specks = together(
        specks, moved(sphere(1, 0.004), [i](const Vec3& p) {
          return p + Vec3{unit_random(3 * i), unit_random(3 * i + 1), unit_random(3 * i + 2)};
        }));
  const Indexed_mesh sieve = faces_where(plane(45), [](const Vec3& p) {
    return static_cast<int>(45 * p[0]) % 3 != 1 || static_cast<int>(45 * p[1]) % 3 != 1;
  });
  for (const Indexed_mesh& input :
       {specks, sieve, book(900), cone(700), with_outlier(sphere(14)), cube(1)}) {
    for (const std::size_t budget : {16, 200}) {
      if (budget == 16 && input.triangles.size() > 1500) continue;
      SCOPED_TRACE(testing::Message()
                   << input.triangles.size() << " faces, in tiles of " << budget);
      write_tileset(Scene(in_floats(input)), folder / "out", tiles_of(budget));
      const Written_tile root(folder / "out");
      expect_sound(root, budget);
      EXPECT_EQ(faces_of(joined_tiles(root.leaves()).mesh()), faces_of(in_floats(input)));
    }
  }
}

TEST(Tileset, the_colours_of_a_plane_make_it_refine) {
  const Scratch folder;
  Indexed_mesh input = plane(60);
  add_attribute(input, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{square(std::sin(20 * p[0])), p[1], 0.5};
  });
  write_scene(Scene(input), folder / "in.ply");
  write_tileset(folder / "in.ply", folder / "out", tiles_of(2000));
  const Written_tile root(folder / "out");
  EXPECT_GT(root.error(), 1e-3);
  EXPECT_LT(expect_sound(root, 2000), 1.1);
  EXPECT_LT(errors(read_scene(folder / "in.ply"), root.scene).color_rms.value_or(1), 0.03);
}

TEST(Tileset, map_coordinates_keep_their_precision_and_go_on_the_globe) {
  const Scratch folder;
  const Vec3 corner{465000000.125, 5250000000.25, 400000};
  const Indexed_mesh input = moved(terrain(30), [&](const Vec3& p) { return corner + 50000 * p; });
  write_scene(Scene(input), folder / "in.obj");
  const auto placement_by = [&](std::vector<std::string> call, const std::string& warning) {
    call.insert(call.begin(),
                {"tileset", folder / "in.obj", folder / "out", "--unit", "mm", "--up", "z"});
    const Outcome run = run_whittle(call);
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.err, HasSubstr(warning));
    const std::vector<double> m = Written_tile(folder / "out").json["transform"];
    return Transform{{Vec3{m[0], m[1], m[2]}, Vec3{m[4], m[5], m[6]}, Vec3{m[8], m[9], m[10]}},
                     {m[12], m[13], m[14]}};
  };
  const Transform placement = placement_by({}, "");
  const Indexed_mesh back = moved(Written_tile(folder / "out").scene.mesh(), [&](const Vec3& p) {
    return 1000 * placement.point({p[0], -p[2], p[1]});
  });
  EXPECT_LT(sampled_hausdorff_by_cgal(input, back), 0.01);

  // On the equator at 90 degrees east, the globe's y is up and its z is north.
  const Transform east = placement_by({"--origin", "0,90,100"}, "lies far from its zero");
  EXPECT_LT(length(east.shift - Vec3{0, 6378137 + 100 + placement.shift[2], 0}), 1e-6);
  EXPECT_LT(length(east.axes[0] - Vec3{-1, 0, 0}) + length(east.axes[1] - Vec3{0, 0, 1}), 1e-12);
  // WGS 84's polar radius.
  EXPECT_NEAR(placement_by({"--origin", "-90,0,0"}, "").shift[2],
              -6356752.3142 - placement.shift[2], 1e-3);
  EXPECT_EQ(
      run_whittle({"tileset", folder / "in.obj", folder / "out", "--origin", "91,0,0"}).status, 2);
}

TEST(Tileset, a_gltf_keeps_its_own_up_axis) {
  const Scratch folder;
  write_scene(Scene(cube(1)), folder / "in.glb");
  EXPECT_THAT(run_whittle({"tileset", folder / "in.glb", folder / "out", "--up", "z"}).err,
              HasSubstr("y is always up"));
}

TEST(Tileset, replaces_only_a_tileset) {
  const Scratch folder;
  const Scene input(torus(40, 20));
  const fs::path notes =
      (fs::create_directory(folder / "out"), folder.write("out/notes.txt", "mine"));
  const auto refusal = [&](const fs::path& target) {
    return message_of<Output_error>([&] { write_tileset(input, target); });
  };
  EXPECT_THAT(refusal(folder / "out"), HasSubstr("holds no tileset"));
  EXPECT_THAT(refusal(notes), HasSubstr("it is a file"));
  EXPECT_THAT(refusal(folder / "no/such"), HasSubstr("does not exist"));
  folder.write("out/tileset.json", "[1]");
  EXPECT_THAT(refusal(folder / "out"), HasSubstr("holds no tileset"));

  folder.write("outside.glb", "kept");
  folder.write("out/old.glb", "gone");
  folder.write(
      "out/tileset.json",
      R"({"asset": {"version": "1.0"}, "root": {"content": {"uri": "old.glb"}, "children": [{"content": {"uri": "../outside.glb"}}]}})");
  for (const std::size_t budget : {300, 500, 500})
    write_tileset(input, folder / "out/", tiles_of(budget));
  write_tileset(input, folder / "new", tiles_of(500));
  folder.write("new/notes.txt", "mine");
  EXPECT_EQ(files_in(folder / "out"), files_in(folder / "new"));

  Tileset_options cancelled = tiles_of(100);
  cancelled.progress = [](double share) { return share < 0.3; };
  EXPECT_TRUE(write_tileset(input, folder / "out", cancelled).cancelled);
  Tileset_options starved = tiles_of(100);
  starved.memory = 1U << 20U;
  EXPECT_THAT(message_of<Option_error>([&] { write_tileset(input, folder / "out", starved); }),
              HasSubstr("raise --memory"));
  EXPECT_EQ(files_in(folder / "out"), files_in(folder / "new"));
  EXPECT_THAT(folder.names(), ElementsAre("new", "out", "outside.glb"));
}

TEST(Tileset, a_killed_run_resumes_and_any_team_gives_the_same_bytes) {
  const Scratch folder;
  const fs::path input = folder / "in.glb";
  write_scene(survey({20, 2, 128}), input);
  Tileset_options killed = tiles_of(3000, Compression::meshopt);
  killed.progress = [](double share) { return share < 0.5 || std::raise(SIGKILL) != 0; };
  // A forked child would lack the worker threads.
  killed.threads = 1;
  EXPECT_EXIT(write_tileset(input, folder / "resumed", killed), testing::KilledBySignal(SIGKILL),
              "");
  ASSERT_EQ(folder.names().size(), 2U);
  const fs::file_time_type written =
      fs::last_write_time(folder / folder.names()[1] / "contents/0_0_0.glb");
  write_tileset(input, folder / "resumed", tiles_of(3000, Compression::meshopt));
  const Written_tile root(folder / "resumed");
  EXPECT_EQ(fs::last_write_time(folder / "resumed" /
                                root.leaves()[0]->json["content"]["uri"].get<std::string>()),
            written);

  const auto files_by = [&](const std::string& prefix, const char* flag, const char* value) {
    const Outcome run = run_whittle({"tileset", input, folder / "other", "--tile-faces", "3000",
                                     "--compress", "meshopt", flag, value},
                                    prefix);
    EXPECT_EQ(std::count(run.out.begin(), run.out.end(), '\n'), 1) << run.err;
    const auto files = files_in(folder / "other");
    fs::remove_all(folder / "other");
    return files == files_in(folder / "resumed");
  };
  EXPECT_TRUE(files_by("", "--memory", "100M"));
#ifdef WHITTLE_MPI
  EXPECT_TRUE(files_by(mpirun(3), "--threads", "1"));
#endif
  EXPECT_THAT(folder.names(), ElementsAre("in.glb", "resumed"));
}

TEST(Tileset, keeps_the_looks_of_real_files) {
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  for (const char* name :
       {"assets/CesiumMilkTruck.glb", "assets/survey_block.glb", "models/color/ape.ply"}) {
    SCOPED_TRACE(name);
    const Scene input = read_scene(shared(name));
    Tileset_options options = tiles_of(input.faces() / 3);
    options.texture_format = Texture_format::png;
    write_tileset(shared(name), folder / "out", options);
    const Written_tile root(folder / "out");
    EXPECT_LT(errors(input, joined_tiles(root.leaves())).color_rms.value_or(1),
              errors(input, input).color_rms.value_or(0) + 0.01);
    EXPECT_EQ(data_of(root.scene).materials.at(0).is_unlit,
              !data_of(input).materials.empty() && data_of(input).materials[0].is_unlit);
    EXPECT_LE(errors(input, root.scene).max, root.error());
  }
}

}  // namespace
}  // namespace whittle::test
