// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include <iterator>
#include <sstream>

#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

using Json = nlohmann::json;

/// Recorded from the released program: its flags, and the keys that some calls printed.
Json released() { return Json::parse(contents(in_source_tree("test/released/command_line.json"))); }

std::string type_at(const Json& object, const std::string& pointer) {
  const Json::json_pointer key(pointer);
  return object.contains(key) ? object[key].type_name() : "missing";
}

TEST(Released, every_flag_is_still_offered) {
  const Json commands = released()["flags"];
  for (const auto& [command, flags] : commands.items()) {
    const std::string help = run_whittle({command, "--help"}).out;
    for (const std::string flag : flags)
      EXPECT_THAT(help, testing::ContainsRegex(flag + "[ ,{\n]")) << command;
  }
}

TEST(Released, every_call_still_prints_its_keys) {
  const Scratch folder;
  write_scene(Scene(plate(3, 2)), folder / "part.stl");
  std::filesystem::copy(in_source_tree("examples/data/knot.ply"), folder / "SAMPLE.ply");
  const Json runs = released()["runs"];
  for (const Json& run : runs) {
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

}  // namespace

}  // namespace whittle::test
