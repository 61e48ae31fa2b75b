// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "io/gltf/gltf_stream.h"

namespace whittle::internal {

/// A decoded primitive.
class Draco_mesh {
 public:
  virtual ~Draco_mesh() = default;

  virtual std::size_t vertices() const = 0;
  virtual std::vector<Index> corners() const = 0;
  /// Nothing if it has no such attribute of this form.
  virtual std::optional<std::vector<double>> values(std::uint32_t id, std::size_t width,
                                                    Scalar_type type) const = 0;
};

/// Throws `Input_error`, naming `place`.
std::unique_ptr<Draco_mesh> decode_draco(std::string_view bytes, const std::string& place);

/// The step of the grid that its positions lie on, if they do.
std::optional<double> draco_grid_step(std::string_view bytes);

struct Draco_primitive {
  std::string bytes;
  /// For each stream.
  std::vector<unsigned> ids;
  std::size_t vertices;
};

/// With `in_order`, vertices and faces keep their numbers. Nothing if Draco cannot hold the mesh.
std::optional<Draco_primitive> encode_draco(const Gltf_stream& indices,
                                            const std::vector<const Gltf_stream*>& streams,
                                            bool in_order);

}  // namespace whittle::internal
