// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace whittle {
/// \addtogroup files
/// @{

using Index = std::uint32_t;
using Position = std::array<double, 3>;
using Triangle = std::array<Index, 3>;

/// What an attribute means, which decides how new values are made.
enum class Attribute_kind {
  scalar,        ///< Any numbers that vary smoothly, of any width.
  color,         ///< RGB or RGBA, kept within [0, 1].
  normal,        ///< Three numbers, kept at unit length.
  texcoord,      ///< Two numbers, with v pointing up the image.
  tangent,       ///< A unit vector and a sign.
  displacement,  ///< A morph target's offsets.
  joints,  ///< Joint indices. The n-th `joints` attribute pairs with the n-th `joint_weights`.
  joint_weights,  ///< Skinning weights, kept at a sum of one.
  label           ///< Identifiers: copied from the nearest vertex, never averaged.
};

/// How a file stores a number.
enum class Scalar_type { int8, uint8, int16, uint16, int32, uint32, float32, float64 };

/// `width` numbers for each vertex, or for each face.
struct Attribute {
  std::string name;
  Attribute_kind kind = Attribute_kind::scalar;
  std::size_t width = 1;
  std::vector<double> values;
  /// Replaces the weight that the options give this kind. Zero carries the values along unweighted.
  std::optional<double> weight = std::nullopt;
  /// The type to write, where a format offers a choice.
  Scalar_type type = Scalar_type::float32;
};

/// A mesh as plain arrays, the way a GPU takes it: a vertex on a seam appears once for each set
/// of attribute values. It need not be manifold.
struct Indexed_mesh {
  std::vector<Position> positions;
  std::vector<Triangle> triangles;
  /// One row a vertex.
  std::vector<Attribute> attributes = {};
  /// A material or other label for each face, or empty. Borders between groups are kept.
  std::vector<Index> face_groups = {};
  /// One row a face. A face that survives keeps its row.
  std::vector<Attribute> face_attributes = {};
  /// Line segments and single points. They are kept as they are, and lock their vertices.
  std::vector<std::array<Index, 2>> lines = {};
  std::vector<Index> points = {};
  /// With `float32`, new positions are rounded to float before they are checked.
  Scalar_type position_type = Scalar_type::float64;
};

/// @}
}  // namespace whittle
