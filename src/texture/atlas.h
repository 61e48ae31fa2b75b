// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Gives the drawn parts texture coordinates in one atlas of `size` texels a side, with the same
/// density everywhere in world space. Returns the texels a world unit.
/// Throws `Option_error` if the charts do not fit.
double lay_out_atlas(std::vector<Part>& parts, std::size_t size);

/// Adds tangents that follow the mesh's texture coordinates and are square to its normals.
void add_tangents(Indexed_mesh& mesh);

}  // namespace whittle::internal
