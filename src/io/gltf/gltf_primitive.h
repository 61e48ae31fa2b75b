// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_input.h"

namespace whittle::internal {

constexpr const char* draco_extension = "KHR_draco_mesh_compression";

/// Whether a primitive's mode is one of triangles, rather than of points or lines.
bool has_triangles(const Json& primitive);

/// A primitive's triangles with their attributes, or else its lines or points without any.
Indexed_mesh read_primitive(Gltf_input& input, const Json& primitive, const std::string& place);

/// Of the grid that its positions lie on, if Draco has quantised them.
std::optional<double> draco_position_step(const Gltf_input& input, const Json& primitive);
/// The same for positions of an integer type. The primitive must have been read.
std::optional<double> integer_position_step(const Gltf_input& input, const Json& primitive);

}  // namespace whittle::internal
