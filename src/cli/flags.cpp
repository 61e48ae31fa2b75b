// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/flags.h"

#include <fmt/format.h>

#include <charconv>
#include <numeric>
#include <utility>

namespace whittle::cli {
namespace {

using internal::Option;
using internal::Syntax;
using internal::Value;

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c == b[j - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

std::optional<double> real_of(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::optional<double> percentage_of(std::string_view text) {
  return !text.empty() && text.back() == '%' ? real_of(text.substr(0, text.size() - 1))
                                             : std::nullopt;
}

double parse_real(const std::string& text, const std::string& flag) {
  if (const std::optional<double> value = real_of(text)) return *value;
  throw Option_error(fmt::format("{} takes a number, not '{}'", flag, text));
}

double parse_share(const std::string& text, const std::string& flag) {
  if (const auto percent = percentage_of(text)) return *percent / 100;
  return parse_real(text, flag);
}

/// CLI11 by itself would wrap a negative one around.
std::size_t parse_whole(const std::string& text, const std::string& flag, std::size_t least) {
  const bool digits = !text.empty() && text.size() < 16 &&
                      text.find_first_not_of("0123456789") == std::string::npos;
  if (!digits || std::stoull(text) < least)
    throw Option_error(
        fmt::format("{} takes a whole number of at least {}, not '{}'", flag, least, text));
  return std::stoull(text);
}

Length parse_length(const std::string& text, const std::string& flag) {
  const std::optional<double> percent = percentage_of(text);
  const std::optional<double> value = percent ? percent : real_of(text);
  if (!value)
    throw Option_error(
        fmt::format("{} takes a number in the model's own units (0.5) or a share of its diagonal "
                    "(0.1%), not '{}'",
                    flag, text));
  if (*value < 0)
    throw Option_error(fmt::format("{} takes a length, which cannot be negative", flag));
  return percent ? Length::percent(*value) : Length::units(*value);
}

Value parse(const Option& option, const std::string& text) {
  const std::string flag = "--" + option.name;
  switch (option.type.syntax) {
    case Syntax::count:
      return parse_whole(text, flag, 1);
    case Syntax::index:
      return parse_whole(text, flag, 0);
    case Syntax::real:
      return parse_real(text, flag);
    case Syntax::share:
      return parse_share(text, flag);
    case Syntax::length:
      return parse_length(text, flag);
    case Syntax::tolerance:
      return parse_length(text == "off" ? "0" : text, flag);
    case Syntax::bytes:
      return internal::bytes_from_text(text, flag);
    case Syntax::choice:
      if (std::count(option.words.begin(), option.words.end(), text) == 0)
        throw Option_error(unknown_word("value of " + flag, text, option.words) + " It takes " +
                           CLI::detail::join(option.words, ", ") + ".");
      return text;
    case Syntax::named_weight:
    case Syntax::named_length: {
      const std::size_t equals = text.rfind('=');
      if (equals == std::string::npos)
        throw Option_error(flag + " takes " + option.placeholder() + ", not '" + text + "'");
      if (option.type.syntax == Syntax::named_length)
        return std::pair(text.substr(0, equals), parse_length(text.substr(equals + 1), flag));
      return std::pair(text.substr(0, equals), parse_real(text.substr(equals + 1), flag));
    }
    case Syntax::triple: {
      const std::vector<std::string> x = CLI::detail::split(text, ',');
      if (x.size() != 3)
        throw Option_error(flag + " takes three numbers, such as 1,-1,1, not '" + text + "'");
      return Position{parse_real(x[0], flag), parse_real(x[1], flag), parse_real(x[2], flag)};
    }
    default:
      return text;
  }
}

CLI::Option* add_flag(CLI::App& app, const Option& option, std::set<std::string>& given) {
  const std::string flag = "--" + option.name;
  const std::string usually = option.default_in_words();
  const std::string help = option.help + (usually.empty() ? "" : " (default: " + usually + ")");
  const auto store = [option, &given](const Value& value) {
    given.insert(option.name);
    option.store(value);
  };
  const Syntax syntax = option.type.syntax;
  if (syntax == Syntax::flag || syntax == Syntax::toggle)
    return app.add_flag_function(
        syntax == Syntax::flag ? flag : flag + ",!--no-" + option.name,
        [store](std::int64_t count) { store(count > 0); }, help);
  const auto store_each = [option, store](const std::vector<std::string>& items) {
    for (const std::string& item : items) store(parse(option, item));
  };
  const auto store_one = [option, store_each](const std::string& text) {
    store_each(option.is_list() ? CLI::detail::split(text, ',') : std::vector{text});
  };
  return (syntax == Syntax::named_weight || syntax == Syntax::named_length
              ? app.add_option_function<std::vector<std::string>>(flag, store_each, help)
                    ->allow_extra_args(false)
              : app.add_option_function<std::string>(flag, store_one, help))
      ->type_name(option.placeholder());
}

}  // namespace

void add_flags(CLI::App& app, internal::Job job, internal::Request& request) {
  for (const Option& option : internal::option_table(request)) {
    if ((option.jobs & job) != 0) add_flag(app, option, request.given)->group(option.topic);
  }
}

std::string unknown_word(const std::string& what, const std::string& word,
                         const std::vector<std::string>& known) {
  const auto nearest =
      std::min_element(known.begin(), known.end(), [&](const std::string& a, const std::string& b) {
        return edit_distance(word, a) < edit_distance(word, b);
      });
  const bool near = nearest != known.end() &&
                    edit_distance(word, *nearest) <= std::max<std::size_t>(2, word.size() / 3);
  return fmt::format("'{}' is no {}.{}", word, what,
                     near ? fmt::format(" Did you mean '{}'?", *nearest) : "");
}

}  // namespace whittle::cli
