// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/optional_formats.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

TEST(Optional_formats, each_works_or_is_refused_as_the_help_says) {
  const Scratch folder;
  const std::string knot = in_source_tree("examples/data/knot.ply");
  const std::string help = run_whittle({"--help"}).out;
  const std::string lacking = help.substr(std::min(help.size(), help.find("Not built in")));
  const std::vector<std::pair<Optional_format, std::vector<std::string>>> calls{
      {Optional_format::step, {"info", in_source_tree("examples/data/bracket.step")}},
      {Optional_format::three_mf, {"convert", knot, folder / "a.3mf"}},
      {Optional_format::draco, {"convert", knot, folder / "a.glb", "--compress", "draco"}},
      {Optional_format::webp, {"convert", knot, folder / "b.glb", "--texture-format", "webp"}}};
  for (const auto& [format, call] : calls) {
    const Outcome outcome = run_whittle(call);
    EXPECT_EQ(outcome.status == 0, is_built_in(format)) << outcome.err;
    EXPECT_EQ(lacking.find(library_for(format).format) == std::string::npos, is_built_in(format));
    EXPECT_EQ(outcome.err.find(absence_of(format)) == std::string::npos, is_built_in(format));
  }
}

}  // namespace
}  // namespace whittle::test
