// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

#include "io/gltf/gltf_document.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The numbers of one accessor that is to be written.
struct Gltf_stream {
  /// Such as "NORMAL"; empty for indices.
  std::string semantic;
  /// As they are stored, so a normalised integer runs to its type's largest.
  std::vector<double> values;
  std::size_t width = 1;
  Scalar_type type = Scalar_type::float32;
  bool normalized = false;
  /// The morph target that it belongs to.
  std::optional<std::size_t> target = std::nullopt;
  /// Set once its floats are multiples of two to this power, and fit 24 bits so.
  std::optional<int> exponent = std::nullopt;

  std::size_t rows() const { return values.size() / width; }
  bool is(const char* stem) const { return semantic.rfind(stem, 0) == 0; }
};

struct Quantisation {
  /// Whether what the input had as floats is quantised too.
  bool of_floats = false;
  /// Whether directions and colours may become bytes, as Draco does by itself.
  bool to_bytes = false;
  /// Of the grid that positions are on, unless that is by the input's integer type, or they are on
  /// none.
  std::optional<int> position_exponent;
  bool has_integer_positions = false;
  /// Whether what moves a vertex stays as it is: its weights and its morph targets.
  bool is_exact = false;
  /// Whether colours do, and texture coordinates, unless a grid is set for those.
  bool is_certified = false;
  std::optional<int> texcoord_exponent = std::nullopt;
};

/// `stored` is the accessor that the input had for the stream, if any. Its integer type stays.
void quantise(Gltf_stream& stream, const Json& stored, const Quantisation& quantisation);

}  // namespace whittle::internal
