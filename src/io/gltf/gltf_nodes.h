// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <set>

#include "io/gltf/gltf_input.h"

namespace whittle::internal {

/// Gives the parts, one for each mesh, the placements and poses in which the scene draws them.
/// Returns the accessors that instances use.
std::set<Json> place_meshes(Gltf_input& input, std::vector<Part>& parts,
                            const Read_options& options);

}  // namespace whittle::internal
