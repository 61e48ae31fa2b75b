// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// What a method must keep of a mesh, by the numbers of that mesh.
struct Constraints {
  std::vector<Index> locked_vertices = {};
  /// Both ends of every edge at which a sheet ends are locked. A two-sided face is one sheet.
  bool lock_border = false;
};

/// Adds the constraints to the mesh's own.
/// \pre The vertices are in range.
void constrain(Wedge_mesh& mesh, const Constraints& constraints);

}  // namespace whittle::internal
