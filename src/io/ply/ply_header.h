// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

struct Ply_property {
  std::string name;
  Scalar_type type;
  /// Set for a list.
  std::optional<Scalar_type> count_type;
};

struct Ply_element {
  std::string name;
  std::size_t count;
  std::vector<Ply_property> properties;
};

enum class Ply_encoding { text, little_endian, big_endian };

struct Ply_header {
  Ply_encoding encoding = Ply_encoding::text;
  std::vector<Ply_element> elements;
  /// From MeshLab's "comment TextureFile" lines.
  std::vector<std::string> textures;
  /// All others, and the "obj_info" lines, each with its keyword.
  std::vector<std::string> comments;
  std::size_t lines = 0;
  std::size_t bytes = 0;
};

/// Reads the header at the start of `bytes`, and checks that a file of `file_size` bytes can hold
/// what it counts.
Ply_header read_ply_header(std::string_view bytes, std::uint64_t file_size,
                           const std::string& file);

const char* ply_type_name(Scalar_type type);

}  // namespace whittle::internal
