// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_stream.h"

namespace whittle::internal {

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
