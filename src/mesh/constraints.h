// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// What a method must keep of a mesh, by the numbers of that mesh.
struct Constraints {
  std::vector<Index> locked_vertices = {};
  /// Both ends of every edge at which a sheet ends are locked. A two-sided face is one sheet.
  bool lock_border = false;
  /// A pair that is no edge has its ends locked instead.
  std::vector<std::array<Index, 2>> feature_edges = {};
  /// Edges that bend by more radians than this are feature edges too.
  std::optional<double> feature_angle = std::nullopt;
};

/// Adds the constraints to the mesh's own.
/// \pre The vertices are in range.
void constrain(Wedge_mesh& mesh, const Constraints& constraints);

}  // namespace whittle::internal
