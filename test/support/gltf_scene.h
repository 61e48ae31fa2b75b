// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/transform.h"
#include "support/files.h"
#include "support/shapes.h"

namespace whittle::test {

enum class Rig {
  none,
  skinned,  ///< Two joints bend and place it. Its node has a transform, which must not count.
  morphed   ///< A morph target with a default weight.
};

constexpr double chart_offset = 1000;

/// A glTF scene that is written, and drawn, without the library.
struct Gltf_scene {
  struct Mesh {
    Indexed_mesh shape;
    Rig rig = Rig::none;
    bool blended = false;
    /// It is then two primitives, each with normals, a material and a texture chart of its own. The
    /// second chart lies `chart_offset` further along u.
    bool has_looks = false;
  };
  struct Node {
    std::size_t mesh = 0;
    Transform placement = {};
  };

  std::vector<Mesh> meshes;
  std::vector<Node> nodes;

  /// Writes `name`.gltf and `name`.bin, and returns the first.
  std::filesystem::path write(const Scratch& folder, const std::string& name) const;
  /// What a viewer shows.
  Indexed_mesh drawn() const;
};

}  // namespace whittle::test
