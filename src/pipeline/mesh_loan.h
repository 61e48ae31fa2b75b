// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Lends a mesh to a scene, and takes it back whatever happens.
class Mesh_loan {
 public:
  explicit Mesh_loan(Indexed_mesh& mesh) : owner_(mesh) {
    std::swap(owner_, scene_.parts[0].mesh);
    scene_.is_from_arrays = true;
  }
  Mesh_loan(const Mesh_loan&) = delete;
  Mesh_loan& operator=(const Mesh_loan&) = delete;
  ~Mesh_loan() { std::swap(owner_, scene_.parts[0].mesh); }

  Scene_data& scene() { return scene_; }

 private:
  Indexed_mesh& owner_;
  Scene_data scene_{{Part{}}};
};

}  // namespace whittle::internal
