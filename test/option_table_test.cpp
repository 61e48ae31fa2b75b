// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include <fstream>

#include "options/check.h"
#include "plan/plan.h"
#include "support/checks.h"
#include "support/option_pages.h"

namespace whittle::test {
namespace {

/// One value of an option, by its place in the table. Without a value, the option is not given.
struct Setting {
  std::size_t option;
  std::optional<Value> value;
};

/// Those of `simplify` that steer the run, and not the reading or writing of a file.
bool steers_a_run(const Option& option) {
  const std::set<std::string> others{"explain", "scratch", "attribute-weight", "maps", "method"};
  return (option.jobs & (simplify_command | simplify_call)) != 0 &&
         (option.jobs & write_call) == 0 && others.count(option.name) == 0;
}

std::vector<Value> samples_of(const Option& option) {
  switch (option.type.syntax) {
    case Syntax::flag:
      return {true};
    case Syntax::toggle:
      return {true, false};
    case Syntax::choice:
      return {option.words.begin(), option.words.end()};
    case Syntax::count:
    case Syntax::bytes:
      return {std::size_t{64}};
    case Syntax::share:
      return {0.5};
    case Syntax::real:
      return {21.0};
    case Syntax::length:
    case Syntax::tolerance:
      return {Length::percent(1)};
    case Syntax::named_length:
      return {std::pair(std::string("name"), Length::percent(1))};
    case Syntax::elements:
    case Syntax::edges:
      return {std::vector<Index>{1, 2}};
    default:
      return {std::string("name")};
  }
}

struct Verdict {
  bool is_refused;
  /// The refusal, or the plan with all of its settings.
  std::string text;
};

Verdict verdict_on(Method method, const std::vector<Setting>& settings) {
  Request request;
  request.simplify.method = method;
  const std::vector<Option> table = option_table(request);
  for (const auto& [option, value] : settings) {
    if (!value) continue;
    table[option].store(*value);
    request.given.insert(table[option].name);
  }
  try {
    check_request(request);
  } catch (const Option_error& refusal) {
    return {true, refusal.what()};
  }
  std::string text;
  for (const std::string& sentence : explain(plan_for(request))) text += sentence;
  return {false, text};
}

class Option_pairs : public testing::TestWithParam<Method> {
 protected:
  /// Whether another value of the setting's option makes another plan, or a refusal.
  bool is_honoured(const Setting& own, const Setting& other, const Verdict& with_both) const {
    const std::vector<Value> values = samples_of(table_[own.option]);
    const auto differs = [&](const std::optional<Value>& value) {
      return verdict_on(GetParam(), {{own.option, value}, other}).text != with_both.text;
    };
    // Greedy cuts have only one form, and that of plain vertex clustering is only a representative.
    const bool is_plain_already =
        table_[own.option].name == "plain" &&
        (GetParam() == Method::greedy_cuts || table_[other.option].name == "representative");
    return is_plain_already || differs(std::nullopt) ||
           std::any_of(values.begin(), values.end(), differs);
  }

  /// In any of its spellings.
  testing::Matcher<std::string> names(const Setting& setting) const {
    const Option& option = table_[setting.option];
    return testing::AnyOf(HasSubstr(option.name), HasSubstr(option.keyword()));
  }

  Request request_;
  std::vector<Option> table_ = option_table(request_);
};

TEST_P(Option_pairs, are_each_honoured_or_refused_by_both_names) {
  std::vector<Setting> settings;
  for (std::size_t i = 0; i < table_.size(); ++i) {
    if (!steers_a_run(table_[i])) continue;
    for (const Value& value : samples_of(table_[i])) {
      const Setting own{i, value};
      const Verdict alone = verdict_on(GetParam(), {own});
      if (!alone.is_refused) {
        settings.push_back(own);
      } else {
        EXPECT_THAT(alone.text, names(own));
      }
    }
  }
  ASSERT_GT(settings.size(), 15U);
  for (const Setting& a : settings) {
    for (const Setting& b : settings) {
      if (a.option >= b.option) continue;
      const Verdict both = verdict_on(GetParam(), {a, b});
      SCOPED_TRACE(
          fmt::format("{} with {}: {}", table_[a.option].name, table_[b.option].name, both.text));
      if (both.is_refused) {
        EXPECT_THAT(both.text, testing::AllOf(names(a), names(b), HasSubstr("; ")));
      } else {
        EXPECT_TRUE(is_honoured(a, b, both));
        EXPECT_TRUE(is_honoured(b, a, both));
      }
    }
  }
}
INSTANTIATE_TEST_SUITE_P(Each_method, Option_pairs, testing::ValuesIn(all_methods),
                         [](const auto& own) { return std::to_string(own.index); });

TEST(Option_table, its_rules_name_only_settings_that_exist) {
  Request request;
  const std::vector<Option> table = option_table(request);
  std::set<std::string> known{"", on_a_face_graph, in_a_progressive_mesh, out_of_core};
  for (const Option& option : table) {
    known.insert({option.name, option.name + " 0"});
    if (option.type.syntax == Syntax::toggle) known.insert("no-" + option.name);
    for (const std::string& word : option.words) known.insert(option.name + " " + word);
  }
  for (const Option& option : table) {
    for (const Rule& rule : option.rules) {
      EXPECT_THAT(known, Contains(rule.subject)) << option.name;
      EXPECT_THAT(known, testing::IsSupersetOf(rule.others)) << option.name;
      EXPECT_THAT(known, testing::IsSupersetOf(rule.exceptions)) << option.name;
    }
  }
}

TEST(Option_table, a_value_out_of_range_is_named_with_its_range) {
  Simplify_options options = to_faces(10);
  options.min_angle = 40;
  EXPECT_EQ(message_of<Option_error>([&] { check_options(options); }),
            "--min-angle is 40, but must be above 0 and at most 35");
  options.min_angle.reset();
  options.weights.color = std::nan("");
  EXPECT_THAT(message_of<Option_error>([&] { check_options(options); }),
              HasSubstr("--color-weight is nan"));
}

TEST(Option_table, the_generated_files_are_up_to_date) {
  for (const auto& [path, text] :
       {std::pair("doc/options.md", option_reference()),
        std::pair("src/python/whittle/_keywords.py", python_keywords())}) {
    if (std::getenv("WHITTLE_UPDATE") != nullptr) std::ofstream(in_source_tree(path)) << text;
    EXPECT_TRUE(contents(in_source_tree(path)) == text)
        << path << " is out of date; run WHITTLE_UPDATE=1 ./run test -R Option_table";
  }
}

}  // namespace
}  // namespace whittle::test
