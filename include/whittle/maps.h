// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <type_traits>
#include <vector>

#include "whittle/error.h"
#include "whittle/indexed_mesh.h"

namespace whittle {
/// \addtogroup maps
/// @{

/// A point of a mesh, by the numbers of that mesh. For a scene, they are those of `Scene::mesh`.
struct Surface_point {
  static constexpr Index nowhere = std::numeric_limits<Index>::max();
  /// `nowhere` for a vertex that no face uses, or whose whole part is gone.
  Index face = nowhere;
  /// The corners of the face, and the weight of each.
  Triangle vertices{};
  std::array<double, 3> barycentric{};
};

/// For each vertex of one mesh, its place on another.
using Surface_map = std::vector<Surface_point>;

/// Each point is the nearest that can be reached along the surface, on a face that looks the same
/// way. So neither map jumps across a thin wall, or to another part.
struct Surface_maps {
  Surface_map input_on_result;
  Surface_map result_on_input;
};

namespace internal {

template <class Value>
Value interpolated(const Value& a, const Value& b, const Value& c,
                   const std::array<double, 3>& weights) {
  if constexpr (std::is_integral_v<Value> || std::is_enum_v<Value>) {
    return weights[0] >= std::max(weights[1], weights[2]) ? a : weights[1] >= weights[2] ? b : c;
  } else {
    return static_cast<Value>(a + (weights[1] * (b - a) + weights[2] * (c - a)));
  }
}

template <class Value, std::size_t size>
std::array<Value, size> interpolated(const std::array<Value, size>& a,
                                     const std::array<Value, size>& b,
                                     const std::array<Value, size>& c,
                                     const std::array<double, 3>& weights) {
  std::array<Value, size> result{};
  for (std::size_t j = 0; j < size; ++j) result[j] = interpolated(a[j], b[j], c[j], weights);
  return result;
}

/// Throws `Input_error` unless the map lies on a mesh of that many vertices.
void check_field_size(const Surface_map& map, std::size_t values);

}  // namespace internal

/// Takes a field, with a value for each vertex of the mesh that the map lies on, to the map's own
/// vertices. So `result_on_input` brings a field of the input to the result.
///
/// The values may be numbers, points, vectors or `std::array`s of those. Integers are not averaged,
/// but taken from the nearest corner. A vertex that lies nowhere gets `missing`.
/// \throws Input_error if the field is too short.
template <class Value>
std::vector<Value> carry(const Surface_map& map, const std::vector<Value>& field,
                         const Value& missing = Value()) {
  internal::check_field_size(map, field.size());
  std::vector<Value> result;
  result.reserve(map.size());
  for (const auto& [face, corners, weights] : map)
    result.push_back(face == Surface_point::nowhere
                         ? missing
                         : internal::interpolated(field[corners[0]], field[corners[1]],
                                                  field[corners[2]], weights));
  return result;
}

/// The same for attributes, by the rules of their kinds: normals keep their length, and joints go
/// with their weights. A vertex that lies nowhere gets zeros.
std::vector<Attribute> carry(const Surface_map& map, const std::vector<Attribute>& attributes);

/// @}
}  // namespace whittle
