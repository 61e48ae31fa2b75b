// SPDX-License-Identifier: GPL-3.0-or-later
#include <tbb/task_group.h>

#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/parts.h"
#include "whittle/defeature.h"
#include "whittle/output_batch.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;

TEST(Nothing_lost, a_side_file_never_replaces_one_of_the_input) {
  const Scratch folder;
  fs::rename(Gltf_scene{{{sphere(8)}}, {{}}}.write(folder, "scene"), folder / "model.gltf");
  const std::string buffer = contents(folder / "scene.bin");
  EXPECT_EQ(
      run_whittle({"simplify", folder / "model.gltf", folder / "scene.gltf", "--faces", "100"})
          .status,
      0);
  EXPECT_EQ(contents(folder / "scene.bin"), buffer);
  EXPECT_EQ(read_scene(folder / "scene.gltf").faces(), 100U);
}

TEST(Nothing_lost, a_chain_of_levels_appears_whole_or_not_at_all) {
  const Scratch folder;
  write_scene(Scene(sphere(8)), folder / "a.ply");
  folder.write("b_lod0.ply", "old");
  fs::create_directory(folder / "b_lod2.ply");
  EXPECT_EQ(run_whittle({"lods", folder / "a.ply", folder / "b.ply"}).status, 1);
  EXPECT_EQ(contents(folder / "b_lod0.ply"), "old");
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.ply", "b_lod0.ply", "b_lod2.ply"));
}

TEST(Nothing_lost, a_batch_shows_nothing_before_its_commit) {
  const Scratch folder;
  {
    Output_batch batch;
    batch.write_scene(Scene(sphere(2)), folder / "a.gltf");
    EXPECT_FALSE(fs::exists(folder / "a.gltf"));
  }
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST(Nothing_lost, every_method_can_be_cancelled_or_thrown_out_of) {
  const Indexed_mesh input = torus(120, 60);
  for (int i = 0; i <= static_cast<int>(Method::vertex_clustering); ++i) {
    Simplify_options options = to_faces(500, static_cast<Method>(i));
    SCOPED_TRACE(to_string(options.method));
    Indexed_mesh mesh = input;
    int calls = 0;
    options.progress = [&](double /*done*/) { return ++calls < 2; };
    EXPECT_EQ(simplify(mesh, options).stop_reason, Stop_reason::cancelled);
    options.progress = [](double /*done*/) -> bool { throw std::runtime_error("stop"); };
    EXPECT_THROW(simplify(mesh, options), std::runtime_error);
    EXPECT_EQ(mesh.positions, input.positions);
    EXPECT_EQ(mesh.triangles, input.triangles);
  }
}

TEST(Nothing_lost, defeature_can_be_cancelled) {
  const Indexed_mesh input = plate(5, 5);
  Indexed_mesh mesh = input;
  Defeature_options options;
  options.size = Length::percent(20);
  int calls = 0;
  options.progress = [&](double /*done*/) { return ++calls < 2; };
  EXPECT_EQ(defeature(mesh, options).stop_reason, Stop_reason::cancelled);
  EXPECT_EQ(mesh.triangles, input.triangles);
}

TEST(Nothing_lost, levels_are_made_inside_a_cancelled_task) {
  const Scene scene(sphere(24));
  std::vector<Level> levels;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    levels = make_lods(scene);
  });
  const std::vector<Level> expected = make_lods(scene);
  ASSERT_EQ(levels.size(), expected.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    EXPECT_EQ(levels[i].scene.faces(), expected[i].scene.faces());
    EXPECT_EQ(levels[i].rms, expected[i].rms);
  }
}

}  // namespace
}  // namespace whittle::test
