// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include <iterator>
#include <sstream>

#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

using Json = nlohmann::json;

std::filesystem::path pinned(const std::string& name) {
  return in_source_tree("test/released/" + name);
}

/// Each file is recorded from a released program: its flags, and the keys that some calls printed.
class Released_program : public testing::TestWithParam<const char*> {
 protected:
  static Json released() { return Json::parse(contents(pinned(GetParam()))); }
};
INSTANTIATE_TEST_SUITE_P(Each, Released_program,
                         testing::Values("command_line.json", "command_line_41a5042.json"));

std::string type_at(const Json& object, const std::string& pointer) {
  const Json::json_pointer key(pointer);
  return object.contains(key) ? object[key].type_name() : "missing";
}

TEST_P(Released_program, every_flag_is_still_offered) {
  const Json commands = released()["flags"];
  for (const auto& [command, flags] : commands.items()) {
    const std::string help = run_whittle({command, "--help"}).out;
    for (const std::string flag : flags)
      EXPECT_THAT(help, testing::ContainsRegex(flag + "[ ,{\n]")) << command;
  }
}

TEST_P(Released_program, every_call_still_prints_its_keys) {
  const Scratch folder;
  write_scene(Scene(plate(3, 2)), folder / "part.stl");
  std::filesystem::copy(in_source_tree("examples/data/knot.ply"), folder / "SAMPLE.ply");
  std::filesystem::copy(in_source_tree("examples/data/bracket.step"), folder / "SAMPLE.step");
  const Json runs = released()["runs"];
  for (const Json& run : runs) {
    const bool reads_step = run["call"].get<std::string>().find(".step") != std::string::npos;
    if (reads_step && !std::filesystem::exists(design("bracket"))) continue;
    SCOPED_TRACE(run["call"].get<std::string>());
    std::istringstream words(run["call"].get<std::string>() + " --json");
    const Outcome outcome = run_whittle({std::istream_iterator<std::string>(words), {}},
                                        "cd '" + (folder / "").string() + "' &&");
    ASSERT_EQ(outcome.status, run["status"]) << outcome.err;
    const Json printed = Json::parse(outcome.out);
    for (const auto& [pointer, type] : run["keys"].items())
      EXPECT_EQ(type_at(printed, pointer), type) << pointer;
  }
}

TEST(Released, a_progressive_mesh_keeps_its_frame_and_its_colours) {
  const Scratch folder;
  ASSERT_EQ(
      run_whittle({"extract", pinned("stored/framed.wpm"), folder / "a.glb", "--faces", "400"})
          .status,
      0);
  const Scene expected = read_scene(pinned("stored/framed.glb"));
  const Comparison found = errors(expected, read_scene(folder / "a.glb"));
  EXPECT_LT(found.max, 1e-6 * found.diagonal);
  EXPECT_LT(found.color_rms.value(), 1e-4);
}

TEST(Released, a_map_still_opens_and_new_ones_have_its_layout) {
  const Scratch folder;
  const Indexed_mesh stored = read_scene(pinned("stored/map.ply")).mesh();
  EXPECT_EQ(stored.triangles.size(), 400U);
  EXPECT_EQ(stored.attributes.size(), 4U);
  write_scene(Scene(Indexed_mesh{stored.positions, stored.triangles}), folder / "a.ply");
  ASSERT_EQ(run_whittle({"simplify", folder / "a.ply", folder / "b.ply", "--faces", "200", "--map",
                         folder / "map.ply"})
                .status,
            0);
  const auto header = [](const std::filesystem::path& path) {
    const std::string bytes = contents(path);
    return bytes.substr(0, bytes.find("end_header"));
  };
  EXPECT_EQ(header(folder / "map.ply"), header(pinned("stored/map.ply")));
}

}  // namespace
}  // namespace whittle::test
