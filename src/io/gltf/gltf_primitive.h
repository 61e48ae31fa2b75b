// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_input.h"

namespace whittle::internal {

constexpr const char* draco_extension = "KHR_draco_mesh_compression";

/// Whether a primitive's mode is one of triangles, rather than of points or lines.
bool has_triangles(const Json& primitive);

/// As its accessors say.
struct Primitive_size {
  std::size_t faces = 0;
  std::size_t vertices = 0;
  /// Of one vertex's attributes.
  std::size_t values = 0;
  /// Whether a range of its faces can be read by itself.
  bool has_ranges = false;
};
Primitive_size size_of_primitive(const Gltf_input& input, const Json& primitive,
                                 const std::string& place);

struct Face_range {
  std::size_t first;
  std::size_t count;
};

/// A primitive's triangles with their attributes, or else its lines or points without any.
Indexed_mesh read_primitive(Gltf_input& input, const Json& primitive, const std::string& place,
                            const std::optional<Face_range>& faces = std::nullopt);

/// Of the grid that its positions lie on, if Draco has quantised them.
std::optional<double> draco_position_step(const Gltf_input& input, const Json& primitive);
/// The same for positions of an integer type. The primitive must have been read.
std::optional<double> integer_position_step(const Gltf_input& input, const Json& primitive);

}  // namespace whittle::internal
