// SPDX-License-Identifier: GPL-3.0-or-later
#include "options/check.h"

#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cmath>

#include "support/overloaded.h"

namespace whittle::internal {
namespace {

const std::vector<Option>& default_options() {
  static Request request;
  static const std::vector<Option> table = option_table(request);
  return table;
}

void check_range(const Option& option) {
  if (!option.type.range) return;
  for (const Value& value : option.values()) {
    const double number = std::visit(
        Overloaded{
            [](std::size_t count) { return static_cast<double>(count); },
            [](double real) { return real; },
            [](const Length& length) { return length.in_units(1); },
            [](const std::pair<std::string, double>& weight) { return weight.second; },
            [](const std::pair<std::string, Length>& size) { return size.second.in_units(1); },
            [](const auto& /*other*/) { return 0.0; }},
        value);
    if (!option.type.range->contains(number))
      throw Option_error(fmt::format(
          "{} is {}, but must be {}{}", as_written(option.name), option.spelled_values(),
          std::isinf(option.type.range->most) ? "finite and " : "", option.type.range->in_words()));
  }
}

/// The terms that hold for a request.
class Settings {
 public:
  explicit Settings(Request request) : request_(std::move(request)) {
    for (std::size_t i = 0; i < table_.size(); ++i) {
      const Option& option = table_[i];
      const std::string value = option.spelled_values();
      const bool is_changed = value != default_options()[i].spelled_values();
      std::string& own = changes_.emplace_back();
      if (option.type.syntax == Syntax::toggle) {
        const std::string term = (value == "true" ? "" : "no-") + option.name;
        if (is_changed || request_.given.count(option.name) > 0) terms_.insert(term);
        if (is_changed) own = term;
        continue;
      }
      terms_.insert(option.name + " " + value);
      if (!is_changed) continue;
      terms_.insert(option.name);
      own = option.type.syntax == Syntax::choice ? option.name + " " + value : option.name;
    }
    if (request_.form == Form::face_graph) terms_.insert(on_a_face_graph);
    if (request_.form == Form::progressive) terms_.insert(in_a_progressive_mesh);
    if (request_.form == Form::out_of_core) terms_.insert(out_of_core);
  }

  void check_ranges() const { std::for_each(table_.begin(), table_.end(), check_range); }

  /// The rules about methods come first, since no other advice helps with the wrong method.
  void check_rules() const {
    for (const bool of_methods : {true, false}) {
      for (std::size_t i = 0; i < table_.size(); ++i) {
        for (const Rule& rule : table_[i].rules) {
          const std::string& subject = rule.subject.empty() ? changes_[i] : rule.subject;
          if ((rule.kind == Rule::Kind::needs_method) == of_methods && terms_.count(subject) > 0 &&
              first_that_holds(rule.exceptions) == nullptr)
            check_rule(rule, as_written(subject));
        }
      }
    }
  }

 private:
  const std::string* first_that_holds(const Terms& terms) const {
    const auto found = std::find_if(terms.begin(), terms.end(), [&](const std::string& term) {
      return terms_.count(term) > 0;
    });
    return found == terms.end() ? nullptr : &*found;
  }

  void check_rule(const Rule& rule, const std::string& subject) const {
    const std::string* other = first_that_holds(rule.others);
    if (rule.kind == Rule::Kind::excludes) {
      if (other == nullptr) return;
      throw Option_error(fmt::format("{} cannot go with {}, since {}; {}", subject,
                                     as_written(*other), rule.reason, rule.advice));
    }
    if (other != nullptr) return;
    Terms wanted(rule.others.size());
    std::transform(rule.others.begin(), rule.others.end(), wanted.begin(), as_written);
    if (rule.kind == Rule::Kind::needs_method)
      throw Option_error(fmt::format("--method {} cannot honour {}; use {}",
                                     to_string(request_.simplify.method), subject,
                                     boost::join(wanted, " or ")));
    throw Option_error(
        fmt::format("{} needs {}, since {}", subject, boost::join(wanted, " or "), rule.reason));
  }

  Request request_;
  std::vector<Option> table_ = option_table(request_);
  std::set<std::string> terms_;
  /// For each option, the term that says how it differs from its default, if it does.
  Terms changes_;
};

}  // namespace

void check_ranges(const Request& request) { Settings(request).check_ranges(); }

void check_request(const Request& request) {
  const Settings settings(request);
  settings.check_ranges();
  settings.check_rules();
}

bool has_target(const Request& request) {
  const Simplify_options& o = request.simplify;
  const Patch_options& p = o.patches;
  const bool has_patch_target = p.patch_angle || p.neighbour_angle || p.notch_angle || p.planar ||
                                p.clusters || (p.chain_tolerance && o.method == Method::spbm);
  return o.faces || o.ratio || o.error || o.min_angle || o.max_edge || o.cell_size ||
         has_patch_target;
}

void check_with_target(const Request& request) {
  check_request(request);
  if (!has_target(request) && !request.simplify.drop_hidden)
    throw Option_error("no target is set: give a number of faces, a ratio or an error");
}

std::string as_written(const std::string& term) {
  const std::string name = term.substr(0, term.find(' '));
  for (const Option& option : default_options()) {
    if (name != option.name && name != "no-" + option.name) continue;
    return (option.jobs & any_command) != 0 ? "--" + term : option.keyword();
  }
  return term;
}

}  // namespace whittle::internal

const char* whittle::to_string(Method method) {
  constexpr std::array names{"quadric",          "gh97",        "gh98",   "spbm",
                             "face-clustering",  "greedy-cuts", "energy", "decimate",
                             "vertex-clustering"};
  static_assert(names.size() == all_methods.size());
  if (static_cast<std::size_t>(method) >= names.size())
    throw Option_error(fmt::format("there is no method {}", static_cast<int>(method)));
  return names[static_cast<std::size_t>(method)];
}
