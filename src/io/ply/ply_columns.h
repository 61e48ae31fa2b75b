// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/ply/ply_header.h"

namespace whittle::internal {

/// Where the scalar properties of a PLY element go.
struct Ply_columns {
  struct Target {
    enum class Kind { none, position, attribute } kind = Kind::none;
    std::size_t attribute = 0;
    std::size_t column = 0;
    /// What a value is divided by.
    double full_scale = 1;
  };

  /// One a property.
  std::vector<Target> targets;
  /// Without their values.
  std::vector<Attribute> attributes;
};

/// Recognises positions (if `is_vertex`), normals, colours and texture coordinates under their
/// usual names. Any other property becomes an attribute of its own: a label if it is an integer.
Ply_columns assign_columns(const Ply_element& element, bool is_vertex);

/// Whether the property is the list of a face's or a strip's vertices.
bool lists_vertices(const Ply_property& property);

/// The property names under which attributes are written, one list for each.
std::vector<std::vector<std::string>> property_names(const std::vector<Attribute>& attributes);

}  // namespace whittle::internal
