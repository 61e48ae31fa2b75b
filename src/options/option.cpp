// SPDX-License-Identifier: GPL-3.0-or-later
#include "options/option.h"

#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cmath>

#include "support/overloaded.h"

namespace whittle::internal {
namespace {

using Edge_list = std::vector<std::array<Index, 2>>;

template <class Item>
std::vector<Value> as_values(const std::vector<Item>& items) {
  return {items.begin(), items.end()};
}

std::vector<Value> unless_empty(const std::string& text) {
  return text.empty() ? std::vector<Value>() : std::vector<Value>{text};
}

std::vector<Value> unless_zero(std::size_t count) {
  return count == 0 ? std::vector<Value>() : std::vector<Value>{count};
}

}  // namespace

std::string Range::in_words() const {
  const std::string lower =
      least == 0 && includes_least && std::isinf(most)
          ? "not negative"
          : fmt::format("{} {}", includes_least ? "at least" : "above", least);
  return std::isinf(most)
             ? lower
             : fmt::format("{} and {} {:g}", lower, includes_most ? "at most" : "under", most);
}

bool Range::contains(double value) const {
  return std::isfinite(value) && (value > least || (includes_least && value == least)) &&
         (value < most || (includes_most && value == most));
}

std::string Option::keyword() const {
  std::string word = name;
  std::replace(word.begin(), word.end(), '-', '_');
  return word;
}

bool Option::is_list() const {
  return std::holds_alternative<std::vector<std::size_t>*>(field) ||
         std::holds_alternative<std::vector<double>*>(field) ||
         std::holds_alternative<std::vector<Length>*>(field) ||
         std::holds_alternative<std::vector<std::string>*>(field);
}

void Option::store(const Value& value) const {
  std::visit(
      Overloaded{
          [&](const Choice_field& choice) { choice.choose(std::get<std::string>(value)); },
          [&](std::optional<unsigned>* count) {
            *count = static_cast<unsigned>(std::min<std::size_t>(std::get<std::size_t>(value),
                                                                 std::numeric_limits<int>::max()));
          },
          [&](std::vector<Index>* list) { *list = std::get<std::vector<Index>>(value); },
          [&](Edge_list* edges) {
            const auto& ends = std::get<std::vector<Index>>(value);
            for (std::size_t i = 0; i + 1 < ends.size(); i += 2)
              edges->push_back({ends[i], ends[i + 1]});
          },
          [](Collapse_policy** /*policy*/) { assert(false && "only the library takes a policy"); },
          [&](std::string* text) { *text = std::get<std::string>(value); },
          [&](auto* own) {
            using Target = std::remove_pointer_t<decltype(own)>;
            if constexpr (std::is_arithmetic_v<Target>) {
              *own = std::get<Target>(value);
            } else if constexpr (std::is_same_v<Target,
                                                std::optional<typename Target::value_type>>) {
              *own = std::get<typename Target::value_type>(value);
            } else {
              own->push_back(std::get<typename Target::value_type>(value));
            }
          }},
      field);
}

std::vector<Value> Option::values() const {
  using Values = std::vector<Value>;
  return std::visit(
      Overloaded{
          [](const Choice_field& choice) { return unless_empty(choice.word()); },
          [](std::optional<unsigned>* count) {
            return *count ? Values{std::size_t{**count}} : Values();
          },
          [](std::vector<Index>* list) { return unless_zero(list->size()); },
          [](std::optional<std::vector<Index>>* list) {
            return *list ? Values{(*list)->size()} : Values();
          },
          [](Edge_list* edges) { return unless_zero(edges->size()); },
          [](Collapse_policy** policy) { return Values{*policy != nullptr}; },
          [](std::string* text) { return unless_empty(*text); },
          [](auto* own) {
            using Target = std::remove_pointer_t<decltype(own)>;
            if constexpr (std::is_arithmetic_v<Target>) {
              return Values{*own};
            } else if constexpr (std::is_same_v<Target,
                                                std::optional<typename Target::value_type>>) {
              return *own ? Values{**own} : Values();
            } else {
              return as_values(*own);
            }
          }},
      field);
}

std::string Option::spelled_values() const {
  std::vector<std::string> items;
  for (const Value& value : values())
    items.push_back(std::visit(
        Overloaded{[](const Length& length) { return spelled(length); },
                   [](const std::pair<std::string, double>& weight) {
                     return fmt::format("{}={}", weight.first, weight.second);
                   },
                   [](const std::pair<std::string, Length>& size) {
                     return size.first + "=" + spelled(size.second);
                   },
                   [](const Position& p) { return fmt::format("{},{},{}", p[0], p[1], p[2]); },
                   [](const std::vector<Index>& list) { return std::to_string(list.size()); },
                   [](const auto& plain) { return fmt::format("{}", plain); }},
        value));
  return boost::join(items, ",");
}

std::string Option::default_in_words() const {
  if (*usually != 0 || type.syntax == Syntax::flag) return usually;
  const std::string value = spelled_values();
  return type.syntax == Syntax::toggle ? (value == "true" ? "on" : "off") : value;
}

std::string Option::placeholder() const {
  if (!words.empty()) return boost::join(words, is_list() ? "," : "|");
  return is_list() ? fmt::format("{0},{0}", type.placeholder) : type.placeholder;
}

std::size_t bytes_from_text(const std::string& text, const std::string& name) {
  double number = 0;
  const char* end = text.data() + text.size();
  const char* letter = std::from_chars(text.data(), end, number).ptr;
  const std::size_t unit =
      letter + 1 == end ? std::string_view("KMGTkmgt").find(*letter) : std::string::npos;
  const double bytes =
      unit == std::string::npos ? 0 : std::ldexp(number, 10 * static_cast<int>(unit % 4 + 1));
  if (!(bytes >= 1 && bytes <= 1e18))
    throw Option_error(name + " takes a size such as 512M or 1.5G, not '" + text + "'");
  return static_cast<std::size_t>(bytes);
}

std::string spelled(const Length& length) {
  const bool is_relative = length.in_units(0) == 0 && length.in_units(1) != 0;
  return is_relative ? fmt::format("{:.12g}%", length.in_units(100))
                     : fmt::format("{}", length.in_units(1));
}

}  // namespace whittle::internal
