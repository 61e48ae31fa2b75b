// SPDX-License-Identifier: GPL-3.0-or-later
#include "plan/plan.h"

#include <nlohmann/json.hpp>

#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

using testing::ElementsAre;

const std::string knot = in_source_tree("examples/data/knot.ply");

std::vector<std::string> names_of(const std::vector<Stage_report>& stages) {
  std::vector<std::string> names;
  names.reserve(stages.size());
  for (const Stage_report& stage : stages) names.push_back(stage.name);
  return names;
}

TEST(Plan, follows_the_effort_and_the_size_of_the_input) {
  Request request{to_faces(100)};
  EXPECT_NE(plan_for(request).find<stage::Fit>(), nullptr);
  request.simplify.effort = Effort::fast;
  EXPECT_THAT(plan_for(request).refinements, IsEmpty());
  request.simplify.effort = Effort::best;
  EXPECT_NE(plan_for(request).find<stage::Optimise>(), nullptr);
  EXPECT_TRUE(plan_for(request).keep.forbids_intersections());
  EXPECT_TRUE(plan_for(request, {101}).method);
  EXPECT_FALSE(plan_for(request, {100}).method);
}

TEST(Plan, the_report_lists_the_stages_that_ran_and_their_time) {
  Indexed_mesh mesh = torus(60, 30);
  Simplify_options options = to_faces(300);
  options.effort = Effort::best;
  options.maps = true;
  const Report report = simplify(mesh, options);
  EXPECT_THAT(names_of(report.stages),
              ElementsAre("repair", "collapse", "fit", "optimise", "restore", "map"));
  EXPECT_EQ(report.stages[0].faces, 3600U);
  EXPECT_EQ(report.stages[1].faces, 300U);
  double seconds = 0;
  for (const Stage_report& stage : report.stages) seconds += stage.seconds;
  EXPECT_THAT(seconds, testing::AllOf(testing::Gt(0), testing::Le(report.seconds)));
}

TEST(Plan, says_when_large_planes_have_steered_the_run) {
  const auto plan_of = [](Indexed_mesh mesh) { return simplify(mesh, to_faces(300)).plan; };
  EXPECT_THAT(plan_of(flange()), Contains(HasSubstr("The input looks like a CAD part")));
  EXPECT_THAT(plan_of(sphere(12)), testing::Not(Contains(HasSubstr("The input looks like"))));
}

TEST(Plan, explain_prints_it_and_changes_nothing) {
  const Scratch folder;
  const Outcome told =
      run_whittle({"simplify", knot, folder / "a.ply", "--faces", "500", "--explain"});
  EXPECT_THAT(told.out,
              testing::AllOf(HasSubstr("at most 500 faces"), HasSubstr("3. Fit the result")));
  const auto json = nlohmann::json::parse(
      run_whittle({"simplify", knot, folder / "b.ply", "--faces", "500", "--json"}).out);
  EXPECT_EQ(contents(folder / "a.ply"), contents(folder / "b.ply"));
  EXPECT_EQ(json["stages"][1]["name"], "collapse");
  EXPECT_EQ(json["stages"][1]["faces"], 500);
  EXPECT_THAT(run_whittle({"lods", knot, folder / "c.ply", "--faces", "900,300", "--explain"}).out,
              testing::AllOf(HasSubstr("Level 1:"), HasSubstr("at most 300 faces")));
}

TEST(Plan, a_stage_that_needs_more_than_the_memory_says_how_much) {
  const Scratch folder;
  for (const std::vector<std::string>& flags :
       {std::vector<std::string>{"--max-edge", "0.05%"},
        {"--faces", "500", "--bake", "--texture-size", "4096"},
        {"--faces", "500", "--topology", "free"}}) {
    std::vector<std::string> words{"simplify", knot, folder / "a.glb", "--memory", "100M"};
    words.insert(words.end(), flags.begin(), flags.end());
    const Outcome run = run_whittle(words);
    EXPECT_EQ(run.status, 2) << flags.back();
    EXPECT_THAT(run.err, testing::ContainsRegex("needs? (about )?[0-9]+M of memory"));
  }
  EXPECT_THAT(folder.names(), IsEmpty());
}

}  // namespace
}  // namespace whittle::test
