// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "image/codecs.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

const std::string sample = in_source_tree("examples/data/knot.ply");

TEST(Cli, simplify_prints_one_json_object) {
  const Scratch folder;
  const Outcome run =
      run_whittle({"simplify", sample, folder / "out.obj", "--ratio", "0.1", "--json"});
  ASSERT_EQ(run.status, 0) << run.err;
  const auto report = nlohmann::json::parse(run.out);
  EXPECT_EQ(report["faces_in"], 15360);
  EXPECT_EQ(report["faces_out"], 1536);
  EXPECT_EQ(report["stop_reason"], "target_reached");
  for (const char* step : {"read", "simplify", "write"})
    EXPECT_TRUE(report["seconds"][step].is_number());
  EXPECT_THAT(run.err, IsEmpty());
  EXPECT_EQ(nlohmann::json::parse(run_whittle({"info", folder / "out.obj", "--json"}).out)["genus"],
            1);
}

TEST(Cli, a_plain_run_tells_its_error_in_the_units_of_the_model) {
  const Scratch folder;
  const auto told = nlohmann::json::parse(
      run_whittle({"simplify", sample, folder / "out.ply", "--faces", "500", "--json"}).out);
  const Comparison found = errors(read_scene(sample), read_scene(folder / "out.ply"));
  EXPECT_NEAR(told["rms_units"].get<double>() / found.rms, 1, 0.1);
  EXPECT_GT(told["max_units"].get<double>(), 0.5 * found.max);
  EXPECT_LE(told["max_units"].get<double>(), found.certified_max);
  EXPECT_THAT(run_whittle({"simplify", sample, folder / "out.ply", "--faces", "500"}).out,
              HasSubstr(fmt::format("rms {:.3g}", told["rms_units"].get<double>())));
}

TEST(Cli, the_help_starts_with_the_common_flags) {
  const std::string help = run_whittle({"simplify", "--help"}).out;
  const std::size_t start = help.find("Options:");
  const std::string first = help.substr(start, help.find("\n\n", start) - start);
  EXPECT_THAT(first,
              testing::AllOf(HasSubstr("--faces"), HasSubstr("--error"), HasSubstr("--effort")));
  EXPECT_LE(std::count(first.begin(), first.end(), '\n'), 10);
}

TEST(Cli, compare_draws_a_picture) {
  const Scratch folder;
  run_whittle({"simplify", sample, folder / "out.ply", "--faces", "500"});
  const auto report =
      nlohmann::json::parse(run_whittle({"compare", sample, folder / "out.ply", "--samples", "5000",
                                         "--picture", folder / "p.png", "--json"})
                                .out);
  EXPECT_GT(report["max"], report["rms"]);
  EXPECT_GT(report["color_rms"], 0);
  const std::optional<Bitmap> picture = decode_image(contents(folder / "p.png"));
  ASSERT_TRUE(picture);
  EXPECT_GT(std::set<std::uint8_t>(picture->bytes.begin(), picture->bytes.end()).size(), 100U);
}

TEST(Cli, wrong_calls_exit_2_and_say_why) {
  const Scratch folder;
  const std::vector<std::pair<std::vector<std::string>, std::string>> calls{
      {{}, "no target"},
      {{"--faces", "-3"}, "whole number"},
      {{"--ratio", "2"}, "at most 1"},
      {{"--error", "0.1mm"}, "the model's own units"},
      {{"--faces", "9", "--method", "quadrc"}, "Did you mean 'quadric'"},
      {{"--faces", "9", "--lock-boarder"}, "Did you mean '--lock-border'"},
      {{"--faces", "9", "--method", "gh97", "--color-weight", "1"}, "gh97"}};
  for (const auto& [flags, message] : calls) {
    std::vector<std::string> arguments{"simplify", sample, folder / "out.ply"};
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    const Outcome run = run_whittle(arguments);
    EXPECT_EQ(run.status, 2) << message;
    EXPECT_THAT(run.err, HasSubstr(message));
  }
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST(Cli, a_missing_file_exits_1) {
  const Outcome run = run_whittle({"info", "no such file.ply"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("no such file.ply"));
}

TEST(Cli, a_missing_folder_is_named_before_the_input_is_read) {
  const Scratch folder;
  const Outcome run =
      run_whittle({"simplify", "no such file.ply", folder / "no/out.ply", "--faces", "9"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("out.ply: cannot be written: its folder does not exist"));
}

TEST(Cli, a_ratio_may_be_a_percentage) {
  const Scratch folder;
  EXPECT_THAT(run_whittle({"simplify", sample, folder / "out.ply", "--ratio", "5%"}).out,
              HasSubstr("15360 -> 768 faces"));
}

TEST(Cli, help_has_an_example_of_every_command) {
  const std::string help = run_whittle({"--help"}).out;
  for (const std::string command : {"simplify", "defeature", "lods", "progressive", "extract",
                                    "fill-texture", "compare", "info", "convert", "segment"}) {
    EXPECT_THAT(help, testing::ContainsRegex("\n *whittle " + command + " "));
    EXPECT_THAT(run_whittle({command, "--help"}).out,
                HasSubstr("Example: whittle " + command + " "));
  }
}

TEST(Cli, a_failed_write_keeps_the_input_that_it_would_replace) {
  const Scratch folder;
  const std::string path = folder.write("knot.ply", contents(sample));
  const Outcome run = run_whittle({"simplify", path, path, "--ratio", "0.9"}, "ulimit -f 8;");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("cannot be written"));
  EXPECT_TRUE(contents(path) == contents(sample));
  EXPECT_THAT(folder.names(), testing::ElementsAre("knot.ply"));
  EXPECT_EQ(run_whittle({"simplify", path, path, "--faces", "600"}).status, 0);
  EXPECT_EQ(read_scene(path).faces(), 600U);
}

}  // namespace
}  // namespace whittle::test
