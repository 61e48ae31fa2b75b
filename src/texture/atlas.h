// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "texture/atlas_size.h"

namespace whittle::internal {

struct Atlas {
  std::vector<Image_size> pages;
  /// For each part and each page, the faces that lie there.
  std::vector<std::vector<std::vector<Index>>> faces;
};

inline bool is_drawn(const Part& part) {
  return !part.placements.empty() && !part.mesh.triangles.empty();
}

/// Gives the drawn parts texture coordinates, with about the same density everywhere in world
/// space. Each page holds one region of the model, and its charts are about four texels apart.
/// Throws `Option_error` if the charts do not fit.
Atlas lay_out_atlas(std::vector<Part>& parts, const Atlas_size& size);

/// Adds tangents that follow the mesh's texture coordinates and are square to its normals.
void add_tangents(Indexed_mesh& mesh);

}  // namespace whittle::internal
