// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <limits>
#include <variant>

#include "options/request.h"

namespace whittle::internal {

/// The commands and the Python calls, as bits.
enum Job : unsigned {
  simplify_command = 1U << 0U,
  lods_command = 1U << 1U,
  progressive_command = 1U << 2U,
  defeature_command = 1U << 3U,
  segment_command = 1U << 4U,
  extract_command = 1U << 5U,
  convert_command = 1U << 6U,
  fill_texture_command = 1U << 7U,
  compare_command = 1U << 8U,
  info_command = 1U << 9U,
  tileset_command = 1U << 10U,
  any_command = (1U << 11U) - 1,
  simplify_call = 1U << 11U,
  lods_call = 1U << 12U,
  defeature_call = 1U << 13U,
  compare_call = 1U << 14U,
  read_call = 1U << 15U,
  write_call = 1U << 16U,
  tileset_call = 1U << 17U
};

/// How a value is spelled.
enum class Syntax {
  flag,
  /// A flag that also has a form with "no-".
  toggle,
  /// A whole number from one, and from zero.
  count,
  index,
  real,
  /// 0.25 or 25%.
  share,
  /// 0.5 or 0.1%. A tolerance may also be "off".
  length,
  tolerance,
  bytes,
  text,
  choice,
  named_weight,
  named_length,
  /// Three numbers.
  triple,
  /// Indices, and pairs of them.
  elements,
  edges
};

struct Range {
  double least = 0;
  double most = std::numeric_limits<double>::infinity();
  bool includes_least = true;
  bool includes_most = true;

  /// Such as "above 0 and at most 1".
  std::string in_words() const;
  bool contains(double value) const;
};

struct Value_type {
  Syntax syntax;
  /// What stands for a value in the help.
  const char* placeholder = "";
  std::optional<Range> range = std::nullopt;
};

/// One value of an option, or one item of a list.
using Value =
    std::variant<bool, std::size_t, double, Length, std::string, std::pair<std::string, double>,
                 std::pair<std::string, Length>, Position, std::vector<Index>>;

/// A field that takes one of several words.
struct Choice_field {
  /// Empty if the field has a value that no word names.
  std::function<std::string()> word;
  std::function<void(const std::string&)> choose;
};

/// Where in a `Request` an option's value goes.
using Field = std::variant<
    Choice_field, bool*, std::optional<bool>*, std::size_t*, std::optional<std::size_t>*,
    std::optional<unsigned>*, double*, std::optional<double>*, std::optional<Length>*, std::string*,
    std::optional<Position>*, std::vector<std::size_t>*, std::vector<double>*, std::vector<Length>*,
    std::vector<std::string>*, std::vector<std::pair<std::string, double>>*,
    std::vector<std::pair<std::string, Length>>*, std::vector<Index>*,
    std::optional<std::vector<Index>>*, std::vector<std::array<Index, 2>>*, Collapse_policy**>;

/// A *term* names a setting as the command line spells it, without the dashes: "cad", "no-fit",
/// "effort best". An option's bare name stands for any value but its default.
using Terms = std::vector<std::string>;

/// The terms for the forms of a run.
constexpr const char* on_a_face_graph = "a face graph";
constexpr const char* in_a_progressive_mesh = "a progressive mesh";
constexpr const char* out_of_core = "a run out of core";

struct Rule {
  enum class Kind { needs_method, needs_one_of, excludes };

  Kind kind;
  Terms others;
  const char* reason = "";
  /// What to do instead.
  const char* advice = "";
  /// The term of the option's own that the rule is about. Empty for any value but the default.
  std::string subject = {};
  /// The rule is void where one of these holds.
  Terms exceptions = {};

  Rule about(std::string term) const {
    return {kind, others, reason, advice, std::move(term), exceptions};
  }
  Rule unless(Terms terms) const {
    return {kind, others, reason, advice, subject, std::move(terms)};
  }
};

struct Option {
  /// With dashes, for which Python has underscores.
  std::string name;
  Value_type type;
  Field field;
  const char* help;
  /// The default in words, where the field's own value does not tell it.
  const char* usually = "";
  std::vector<Rule> rules = {};
  /// For a choice.
  std::vector<std::string> words = {};
  /// The `Job`s that offer it, and its heading in their help.
  unsigned jobs = 0;
  const char* topic = "";

  std::string keyword() const;
  bool is_list() const;
  /// Sets the field, or adds an item to it if it is a list.
  void store(const Value& value) const;
  /// Empty if the field is unset. A list of elements gives only its length.
  std::vector<Value> values() const;
  /// Those, as the command line spells them.
  std::string spelled_values() const;
  /// For a table that is bound to an untouched request. Empty if there is nothing to say.
  std::string default_in_words() const;
  /// What stands for its value in the help.
  std::string placeholder() const;
};

/// Every option, bound to the fields of `request`, which must outlive the result.
std::vector<Option> option_table(Request& request);

/// A size such as "1.5G". Throws `Option_error`, which names the option as `name`.
std::size_t bytes_from_text(const std::string& text, const std::string& name);

/// As the command line spells it, such as "0.1%".
std::string spelled(const Length& length);

}  // namespace whittle::internal
