// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_output.h"

namespace whittle::internal {

/// Writes the faces of one group as a primitive's attributes, indices and targets.
void write_primitive(const Part& part, Index group, const std::vector<Index>& faces,
                     Gltf_output& output, Json& primitive);

/// Adds a primitive for the mesh's lines and one for its points, if it has any.
void write_lines_and_points(const Indexed_mesh& mesh, Gltf_output& output, Json& primitives);

/// Whether glTF has a type for the attribute.
inline bool fits_gltf(const Attribute& attribute) {
  return attribute.width <= 4 || attribute.width == 9 || attribute.width == 16;
}

}  // namespace whittle::internal
