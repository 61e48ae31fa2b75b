// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>

#include "whittle/indexed_mesh.h"

// How glTF spells attributes and types.
namespace whittle::internal {

/// An attribute without values, named and of the kind that `semantic` stands for.
Attribute attribute_for_semantic(const std::string& semantic, std::size_t width, Scalar_type type,
                                 bool normalized);
Attribute attribute_for_target(std::size_t target, const std::string& semantic, std::size_t width);

struct Semantic {
  std::string name;
  /// Set if it belongs to a morph target.
  std::optional<std::size_t> target;
};

/// The semantic of an attribute that is the `set`-th of its kind.
Semantic semantic_of(const Attribute& attribute, std::size_t set);

std::optional<Scalar_type> component_type_of(std::size_t code);
int component_code_of(Scalar_type type);

}  // namespace whittle::internal
