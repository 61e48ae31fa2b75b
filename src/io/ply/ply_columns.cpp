// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/ply/ply_columns.h"

#include <algorithm>
#include <set>

#include "io/input_file.h"
#include "io/scalar_types.h"

namespace whittle::internal {
namespace {

struct Spelling {
  const char* attribute;
  Attribute_kind kind;
  /// Any further names are optional.
  std::size_t required;
  std::array<const char*, 4> properties;
};

/// The first spelling of each kind is the one that is written.
constexpr std::array<Spelling, 9> spellings{{
    {"normal", Attribute_kind::normal, 3, {"nx", "ny", "nz"}},
    {"normal", Attribute_kind::normal, 3, {"normal_x", "normal_y", "normal_z"}},
    {"color", Attribute_kind::color, 3, {"red", "green", "blue", "alpha"}},
    {"color", Attribute_kind::color, 3, {"r", "g", "b", "a"}},
    {"color",
     Attribute_kind::color,
     3,
     {"diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"}},
    {"texcoord", Attribute_kind::texcoord, 2, {"s", "t"}},
    {"texcoord", Attribute_kind::texcoord, 2, {"u", "v"}},
    {"texcoord", Attribute_kind::texcoord, 2, {"texture_u", "texture_v"}},
    {"texcoord", Attribute_kind::texcoord, 2, {"texture_s", "texture_t"}},
}};

/// The positions of the scalar properties with these names, up to the first that is missing.
std::vector<std::size_t> find_properties(const Ply_element& element,
                                         const std::array<const char*, 4>& names) {
  std::vector<std::size_t> found;
  for (const char* name : names) {
    const auto at = std::find_if(
        element.properties.begin(), element.properties.end(), [&](const Ply_property& p) {
          return name != nullptr && !p.count_type && lower_case(p.name) == name;
        });
    if (at == element.properties.end()) break;
    found.push_back(static_cast<std::size_t>(at - element.properties.begin()));
  }
  return found;
}

}  // namespace

Ply_columns assign_columns(const Ply_element& element, bool is_vertex) {
  using Kind = Ply_columns::Target::Kind;
  Ply_columns columns{std::vector<Ply_columns::Target>(element.properties.size()), {}};
  const auto position = find_properties(element, {"x", "y", "z"});
  for (std::size_t d = 0; is_vertex && position.size() == 3 && d < 3; ++d)
    columns.targets[position[d]] = {Kind::position, 0, d};
  for (const Spelling& spelling : spellings) {
    const auto found = find_properties(element, spelling.properties);
    const bool taken = std::any_of(columns.attributes.begin(), columns.attributes.end(),
                                   [&](const Attribute& a) { return a.kind == spelling.kind; });
    if (found.size() < spelling.required || taken) continue;
    const Scalar_type type = element.properties[found[0]].type;
    const bool fraction = spelling.kind == Attribute_kind::color;
    for (std::size_t j = 0; j < found.size(); ++j) {
      const Scalar_type stored = element.properties[found[j]].type;
      columns.targets[found[j]] = {Kind::attribute, columns.attributes.size(), j,
                                   !fraction || !is_integer(stored) ? 1
                                   : stored == Scalar_type::uint16  ? 65535.0
                                                                    : 255.0};
    }
    const Scalar_type written = !is_integer(type) || (fraction && type == Scalar_type::uint16)
                                    ? type
                                : fraction ? Scalar_type::uint8
                                           : Scalar_type::float32;
    columns.attributes.push_back(
        {spelling.attribute, spelling.kind, found.size(), {}, std::nullopt, written});
  }
  for (std::size_t i = 0; i < element.properties.size(); ++i) {
    const Ply_property& property = element.properties[i];
    if (property.count_type || columns.targets[i].kind != Kind::none) continue;
    columns.targets[i] = {Kind::attribute, columns.attributes.size()};
    columns.attributes.push_back(
        {property.name,
         is_integer(property.type) ? Attribute_kind::label : Attribute_kind::scalar,
         1,
         {},
         std::nullopt,
         property.type});
  }
  return columns;
}

bool lists_vertices(const Ply_property& property) {
  const std::string name = lower_case(property.name);
  return property.count_type && (name == "vertex_indices" || name == "vertex_index");
}

std::vector<std::vector<std::string>> property_names(const std::vector<Attribute>& attributes) {
  std::vector<std::vector<std::string>> names;
  std::set<Attribute_kind> spelt;
  std::set<std::string> taken{"x", "y", "z", "vertex_indices"};
  for (const Attribute& attribute : attributes) {
    const auto* const spelling =
        std::find_if(spellings.begin(), spellings.end(),
                     [&](const Spelling& s) { return s.kind == attribute.kind; });
    const bool standard = spelling != spellings.end() && spelt.insert(attribute.kind).second;
    std::string stem = attribute.name.empty() ? "attribute" : attribute.name;
    std::replace_if(
        stem.begin(), stem.end(),
        [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == '#' || c == '\\'; }, '_');
    std::vector<std::string>& list = names.emplace_back();
    for (std::size_t j = 0; j < attribute.width; ++j) {
      std::string name = standard               ? spelling->properties[j]
                         : attribute.width == 1 ? stem
                                                : stem + "_" + std::to_string(j);
      while (!taken.insert(name).second) name += "_";
      list.push_back(name);
    }
  }
  return names;
}

}  // namespace whittle::internal
