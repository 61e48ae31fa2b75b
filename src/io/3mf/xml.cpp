// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/xml.h"

#include <boost/locale/encoding_utf.hpp>
#include <cmath>

#include "io/input_file.h"
#include "io/text_reader.h"
#include "io/writer_support.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr const char* xml_spaces = " \t\r\n";

}  // namespace

std::string_view local_name(const char* name) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent) {
    if (local_name(child.name()) == name) found.push_back(child);
  }
  return found;
}

pugi::xml_attribute attribute_named(pugi::xml_node element, std::string_view name) {
  return element.find_attribute(
      [&](pugi::xml_attribute attribute) { return local_name(attribute.name()) == name; });
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = text.find_first_not_of(xml_spaces); at != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(xml_spaces, at);
    words.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(xml_spaces, end);
  }
  return words;
}

double number_in(std::string_view text, const char* what) {
  text = text.substr(0, text.find_last_not_of(xml_spaces) + 1);
  text.remove_prefix(std::min(text.find_first_not_of(xml_spaces), text.size()));
  const std::optional<double> number = parse_number(text);
  if (!number || !std::isfinite(*number))
    throw Input_error(fmt::format("{} is {}, and not a finite number", what, in_quotes(text)));
  return *number;
}

Index index_in(std::string_view text, const char* what) {
  const double number = number_in(text, what);
  if (number < 0 || number >= 0x1p31 || number != std::floor(number))
    throw Input_error(fmt::format("{} is {}, and not an index", what, in_quotes(text)));
  return static_cast<Index>(number);
}

std::optional<Index> index_of(pugi::xml_node element, const char* attribute) {
  const std::string_view text = element.attribute(attribute).value();
  return text.empty() ? std::nullopt : std::optional(index_in(text, attribute));
}

void set_attribute(pugi::xml_node element, const char* name, const std::string& value) {
  pugi::xml_attribute attribute = element.attribute(name);
  if (attribute.empty()) attribute = element.append_attribute(name);
  attribute.set_value(value.c_str());
}

void set_attribute(pugi::xml_node element, const char* name, std::size_t value) {
  set_attribute(element, name, std::to_string(value));
}

std::string as_xml_text(std::string_view text) {
  return boost::locale::conv::utf_to_utf<char>(one_line(text));
}

}  // namespace whittle::internal
