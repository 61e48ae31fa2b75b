// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_output.h"

namespace whittle::internal {

/// What all primitives of a file have in common.
struct Geometry_form {
  const Scene_data& scene;
  /// Never `as_input`.
  Compression compression;
  /// Whether integer types of the input's accessors stay.
  bool keeps_types;
};

/// Writes the faces of one group as a primitive's attributes, indices and targets.
void write_primitive(const Part& part, Index group, const std::vector<Index>& faces,
                     const Geometry_form& form, Gltf_output& output, Json& primitive);

/// Adds a primitive for the mesh's lines and one for its points, if it has any.
void write_lines_and_points(const Indexed_mesh& mesh, Gltf_output& output, Json& primitives);

/// Whether glTF has a type for the attribute.
inline bool fits_gltf(const Attribute& attribute) {
  return attribute.width <= 4 || attribute.width == 9 || attribute.width == 16;
}

}  // namespace whittle::internal
