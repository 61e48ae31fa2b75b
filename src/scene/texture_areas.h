// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// The texture whose texels stand for a material's: that of the base colour, or else the first.
/// Null if it has none.
const Texture* main_texture(const Material& material);

/// The share of its image that a face shows, which is above one where that repeats.
double texture_area(const Indexed_mesh& mesh, std::size_t face, const Texture& texture);

/// Adds that of each face's main texture to the sum of its material.
void add_texture_areas(const Part& part, const std::vector<Material>& materials,
                       std::vector<double>& sums);

}  // namespace whittle::internal
