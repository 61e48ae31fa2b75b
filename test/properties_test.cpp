// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/checks.h"
#include "support/property.h"

namespace whittle::test {
namespace {

TEST(Property, collapse_keeps_the_topology_and_meets_the_count_on_any_threads) {
  for_all_seeds(40, [](unsigned seed) {
    const Indexed_mesh input = random_shape(seed);
    Simplify_options options = to_faces(30 + seed % 41);
    options.effort = seed % 2 == 0 ? Effort::fast : Effort::balanced;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_NEAR(output.triangles.size(), *options.faces - 1, 1);
    options.threads = 1;
    EXPECT_EQ(simplified(input, options).positions, output.positions);
  });
}

TEST(Property, every_format_gives_back_the_same_faces) {
  const Scratch folder;
  for_all_seeds(15, [&](unsigned seed) {
    const Indexed_mesh input = moved(random_shape(seed), rounded_to_float);
    for (const std::string name : {"a.obj", "a.off", "a.ply", "a.stl", "a.gltf", "a.glb"}) {
      write_scene(Scene(input), folder / name, {seed % 2 == 0 && name != "a.glb"});
      const Indexed_mesh output = read_scene(folder / name).mesh();
      ASSERT_EQ(output.triangles.size(), input.triangles.size());
      for (std::size_t f = 0; f < input.triangles.size(); ++f)
        ASSERT_EQ(corners_of(output.positions, output.triangles[f]),
                  corners_of(input.positions, input.triangles[f]))
            << name;
    }
  });
}

}  // namespace
}  // namespace whittle::test
