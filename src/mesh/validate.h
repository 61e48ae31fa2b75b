// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Corners are numbered in 32 bits, four to a face.
constexpr std::size_t max_faces = (std::size_t{1} << 30U) - 1;
/// Beyond this, the products that the geometric tests form would overflow.
constexpr double max_magnitude = 1e30;

/// Throws `Input_error`, naming the element, unless sizes agree, indices are in range and numbers
/// are finite.
void validate(const Indexed_mesh& mesh);
void validate_positions(const std::vector<Position>& positions);
void validate_attributes(const std::vector<Attribute>& attributes, std::size_t rows);

}  // namespace whittle::internal
