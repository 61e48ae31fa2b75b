// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Without the prefix of its namespace, which each file chooses for itself.
std::string_view local_name(const char* name);
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name);
pugi::xml_attribute attribute_named(pugi::xml_node element, std::string_view name);

std::vector<std::string_view> words_of(std::string_view text);
/// These throw `Input_error` with `what` in it, unless the text is a finite number or an index.
double number_in(std::string_view text, const char* what);
Index index_in(std::string_view text, const char* what);
/// Nothing if the element lacks the attribute.
std::optional<Index> index_of(pugi::xml_node element, const char* attribute);

/// Adds the attribute if it is missing.
void set_attribute(pugi::xml_node element, const char* name, const std::string& value);
void set_attribute(pugi::xml_node element, const char* name, std::size_t value);

/// A text from another format, without what XML does not allow.
std::string as_xml_text(std::string_view text);

}  // namespace whittle::internal
