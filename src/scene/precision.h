// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// The farthest that rounding to float would move a vertex.
double float_rounding_loss(const Indexed_mesh& mesh);

/// Whether that would show: it is over a millionth of the mesh's diagonal.
bool loses_detail_in_float(const Indexed_mesh& mesh);

/// Rounds the part, and returns how far that moved a vertex.
double round_to_float(Part& part);

/// The warning for a loss that shows, on writing binary STL.
std::string float_warning(const std::filesystem::path& path, double loss);

/// The mesh's middle if it lies too far from zero for floats, and else zero.
Vec3 origin_for_float(const Indexed_mesh& mesh);

/// Measures the mesh from `origin`, and has its placements make up for it.
void recentre(Part& part, const Vec3& origin);

}  // namespace whittle::internal
