// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/option_pages.h"

#include <fmt/format.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "options/check.h"

namespace whittle::test {
namespace {

using namespace internal;
using Words = std::vector<std::string>;

std::string row(const Words& cells) { return "| " + boost::join(cells, " | ") + " |\n"; }
std::string heading_row(const Words& cells) { return row(cells) + row(Words(cells.size(), "---")); }

std::string as_code(const std::string& term) {
  return term.rfind("a ", 0) == 0 ? term : "`" + as_written(term) + "`";
}

std::string as_code(const Terms& terms) {
  Words words;
  for (const std::string& term : terms) words.push_back(as_code(term));
  return boost::join(words, ", ");
}

std::string jobs_of(const Option& option) {
  const Words names{"simplify", "lods",         "progressive", "defeature", "segment", "extract",
                    "convert",  "fill-texture", "compare",     "info",      "tileset", "simplify()",
                    "lods()",   "defeature()",  "compare()",   "read()",    "write()", "tileset()"};
  Words jobs;
  for (std::size_t bit = 0; bit < names.size(); ++bit) {
    if ((option.jobs >> bit & 1U) != 0) jobs.push_back(names[bit]);
  }
  return jobs.empty() ? "C++ only" : boost::join(jobs, ", ");
}

std::string option_row(const Option& option) {
  const std::optional<Range>& range = option.type.range;
  std::string name = (option.jobs & any_command) != 0 ? "--" + option.name : option.keyword();
  if (option.type.syntax == Syntax::toggle) name += "`, `--no-" + option.name;
  if (!option.placeholder().empty()) name += " " + option.placeholder();
  const bool is_obvious = !range || (std::isinf(range->most) && range->includes_least);
  return row({"`" + boost::replace_all_copy(name, "|", "\\|") + "`",
              option.help + (is_obvious ? "." : ". The value must be " + range->in_words() + "."),
              option.default_in_words(), jobs_of(option)});
}

/// The setting that a rule is about.
std::string subject_of(const Option& option, const Rule& rule) {
  if (!rule.subject.empty()) return as_code(rule.subject);
  if (option.type.syntax == Syntax::toggle) return as_code("no-" + option.name);
  if (option.words.size() != 2) return as_code(option.name);
  return as_code(option.name + " " + option.words[1]);
}

/// Whether the main settings go together, as the check itself says.
std::string table_of_pairs() {
  const std::vector<std::pair<std::string, Value>> settings{{"faces", std::size_t{1}},
                                                            {"error", Length::percent(1)},
                                                            {"effort best", {}},
                                                            {"cad", true},
                                                            {"enclose", true},
                                                            {"min-angle", 25.0},
                                                            {"max-edge", Length::percent(1)},
                                                            {"topology free", {}},
                                                            {"lock-border", true},
                                                            {"importance", std::string("a")},
                                                            {"drop-hidden", true},
                                                            {"bake", true},
                                                            {"map", std::string("a")}};
  const auto is_accepted = [&](std::size_t i, std::size_t j, Form form) {
    Request request{{}, form};
    for (const Option& option : option_table(request)) {
      for (const auto& [term, value] : {settings[i], settings[j]}) {
        if ((option.jobs & simplify_command) == 0 || term.substr(0, term.find(' ')) != option.name)
          continue;
        option.store(term == option.name ? value : term.substr(option.name.size() + 1));
      }
    }
    try {
      check_request(request);
    } catch (const Option_error&) {
      return false;
    }
    return true;
  };
  Words heads{""};
  for (const auto& setting : settings) heads.push_back(setting.first);
  heads.emplace_back("out of core");
  std::string text = heading_row(heads);
  for (std::size_t i = 0; i < settings.size(); ++i) {
    Words cells{as_code(settings[i].first)};
    for (std::size_t j = 0; j < settings.size(); ++j)
      cells.emplace_back(i == j ? "" : is_accepted(i, j, Form::scene) ? "yes" : "**no**");
    cells.emplace_back(is_accepted(i, i, Form::out_of_core) ? "yes" : "**no**");
    text += row(cells);
  }
  return text;
}

/// Options that share a rule share its row.
std::string table_of_rules(const std::vector<Option>& table, Rule::Kind kind, const Words& heads) {
  std::vector<std::pair<Words, Words>> rows;
  for (const Option& option : table) {
    for (const Rule& rule : option.rules) {
      if (rule.kind != kind) continue;
      Words cells{as_code(rule.others), rule.reason, rule.advice};
      cells.resize(heads.size() - 1);
      auto same = std::find_if(rows.begin(), rows.end(),
                               [&](const auto& own) { return own.second == cells; });
      if (same == rows.end()) same = rows.insert(rows.end(), {{}, cells});
      const std::string subject =
          subject_of(option, rule) +
          (rule.exceptions.empty() ? "" : " (except with " + as_code(rule.exceptions) + ")");
      if (std::count(same->first.begin(), same->first.end(), subject) == 0)
        same->first.push_back(subject);
    }
  }
  std::string text = heading_row(heads);
  for (auto& [subjects, cells] : rows) {
    cells.insert(cells.begin(), boost::join(subjects, ", "));
    text += row(cells);
  }
  return text;
}

std::string python_type(const Option& option) {
  switch (option.type.syntax) {
    case Syntax::flag:
    case Syntax::toggle:
      return "bool";
    case Syntax::count:
    case Syntax::index:
      return "int";
    case Syntax::real:
      return "float";
    case Syntax::share:
      return "Share";
    case Syntax::length:
    case Syntax::tolerance:
      return "Length";
    case Syntax::choice:
      return "Literal[\"" + boost::join(option.words, "\", \"") + "\"]";
    case Syntax::named_length:
      return "Mapping[str, Length]";
    case Syntax::named_weight:
      return "Mapping[str, float]";
    case Syntax::elements:
    case Syntax::edges:
      return "ArrayLike";
    case Syntax::bytes:
      return "Union[int, str]";
    case Syntax::triple:
      return "tuple[float, float, float]";
    default:
      return option.name == "scratch" ? "Path" : "str";
  }
}

}  // namespace

std::string option_reference() {
  Request request;
  const std::vector<Option> table = option_table(request);
  std::string text = R"(# Options

This page lists every option, and says which of them go together. It is generated from `src/options/option_table.cpp`, as are the
checks, the command line and Python's keywords.

The last column of each table names the commands that have the option. A name with parentheses is a Python call. There the option is
a keyword with underscores for its hyphens, and `--no-fit` is `fit=False`. An option without dashes is not on the command line. A
LENGTH is a number in the model's own units, such as `0.5`, or a share of the diagonal of its bounding box, such as `0.1%`.

## What combines

Two options either both take effect, or the call is refused with a message that names both and says what to do instead. This table
has the main ones, for the default method. The [rules](#rules) at the end of the page cover all the others.

)" + table_of_pairs();
  std::string topic;
  for (const Option& option : table) {
    if (std::exchange(topic, option.topic) != option.topic)
      text +=
          fmt::format("\n## {}\n\n", topic == "Options" ? "Targets and single commands" : topic) +
          heading_row({"option", "meaning", "default", "where"});
    text += option_row(option);
  }
  return text + "\n## Rules\n\nSome options belong to certain methods.\n\n" +
         table_of_rules(table, Rule::Kind::needs_method, {"option", "needs one of"}) +
         "\nA few only make sense beside another.\n\n" +
         table_of_rules(table, Rule::Kind::needs_one_of, {"option", "needs one of", "since"}) +
         "\nThese combinations are refused.\n\n" +
         table_of_rules(table, Rule::Kind::excludes,
                        {"option", "cannot go with", "since", "instead"});
}

std::string python_keywords() {
  Request request;
  const std::vector<Option> table = option_table(request);
  const auto fields = [&](Job job) {
    std::string text;
    for (const Option& option : table) {
      const bool inherits = job != write_call && job != tileset_call;
      if ((option.jobs & job) == 0 || (inherits && (option.jobs & write_call) != 0)) continue;
      text += fmt::format(option.is_list() ? "    {}: Sequence[{}]\n" : "    {}: {}\n",
                          option.keyword(), python_type(option));
    }
    return text;
  };
  return R"(# SPDX-License-Identifier: GPL-3.0-or-later
"""The keywords of the calls, for type checkers and editors. It is generated from src/options/option_table.cpp."""

from __future__ import annotations

import os
from typing import Callable, Literal, Mapping, Sequence, TypedDict, Union

from numpy.typing import ArrayLike

from ._arrays import Kind

Path = Union[str, "os.PathLike[str]"]
Length = Union[float, str]
Share = Union[float, str]


class ArrayKeywords(TypedDict, total=False):
    attributes: Mapping[str, ArrayLike]
    kinds: Mapping[str, Kind]
    face_attributes: Mapping[str, ArrayLike]
    face_groups: ArrayLike


class WriteKeywords(ArrayKeywords, total=False):
)" + fields(write_call) +
         R"(

class JobKeywords(WriteKeywords, total=False):
    output: Path
    progress: Callable[[float], object]


class SimplifyKeywords(JobKeywords, total=False):
)" + fields(simplify_call) +
         "\n\nclass LodsKeywords(JobKeywords, total=False):\n" + fields(lods_call) +
         "\n\nclass DefeatureKeywords(JobKeywords, total=False):\n" + fields(defeature_call) +
         "\n\nclass TilesetKeywords(TypedDict, total=False):\n    progress: Callable[[float], "
         "object]\n" +
         fields(tileset_call);
}

}  // namespace whittle::test
