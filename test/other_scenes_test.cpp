// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include "support/checks.h"
#include "support/gltf_scene.h"

namespace whittle::test {
namespace {

using nlohmann::json;

/// Two scenes of one ball each, the second with four times the faces.
std::filesystem::path two_scenes(const Scratch& folder) {
  const Gltf_scene both{{{sphere(8)}, {sphere(16)}}, {{0}, {1}}};
  json file = json::parse(contents(both.write(folder, "in")));
  file["scenes"] = {{{"nodes", {0}}}, {{"nodes", {1}}}};
  return folder.write("in.gltf", file.dump());
}

Scene second_scene_of(const Scratch& folder, const std::string& name) {
  json file = json::parse(contents(folder / name));
  file["scene"] = 1;
  return read_scene(folder.write("second.gltf", file.dump()));
}

TEST(Other_scenes, each_meets_the_target) {
  const Scratch folder;
  const auto input = two_scenes(folder);
  const std::size_t first = read_scene(input).faces();
  const auto faces_after = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"simplify", input, folder / "out.gltf"});
    EXPECT_THAT(run_whittle(flags).err, HasSubstr("scene 1"));
    return std::pair{read_scene(folder / "out.gltf").faces(),
                     second_scene_of(folder, "out.gltf").faces()};
  };
  EXPECT_EQ(faces_after({"--ratio", "0.25"}), std::pair(first / 4, first));
  EXPECT_EQ(faces_after({"--faces", std::to_string(2 * first)}), std::pair(first, 2 * first));
  EXPECT_LE(faces_after({"--faces", "100", "--topology", "free"}).second, 100U);
  EXPECT_LT(faces_after({"--error", "1%"}).second, first);
  const Comparison found =
      errors(second_scene_of(folder, "in.gltf"), second_scene_of(folder, "out.gltf"));
  EXPECT_LE(found.max, 0.01 * found.diagonal);
}

TEST(Other_scenes, have_levels_too) {
  const Scratch folder;
  const auto input = two_scenes(folder);
  ASSERT_EQ(run_whittle({"lods", input, folder / "a.gltf", "--ratios", "1,0.25"}).status, 0);
  EXPECT_EQ(4 * second_scene_of(folder, "a_lod1.gltf").faces(),
            second_scene_of(folder, "a_lod0.gltf").faces());
  ASSERT_EQ(
      run_whittle({"lods", input, folder / "b.gltf", "--ratios", "1,0.25", "--single-file"}).status,
      0);
  EXPECT_EQ(
      json::parse(contents(folder / "b.gltf"))["nodes"][1]["extensions"]["MSFT_lod"]["ids"].size(),
      1U);
}

}  // namespace
}  // namespace whittle::test
