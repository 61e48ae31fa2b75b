// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/reduction.h"

namespace whittle::internal {

/// Lengths are in the mesh's own units.
struct Wrap_settings {
  double cell_size;
  /// Gaps and tunnels that a ball of this radius cannot pass are spanned.
  double closing_radius;
  /// Whether it must stay clear of the mesh.
  bool encloses;
};

/// A closed manifold around any soup, about a cell away from it, of very many faces.
Wedge_mesh wrap(const Reduction& mesh, const Wrap_settings& settings);
/// The mesh's bounding box, widened by `margin`, in twelve faces.
Wedge_mesh box_around(const Wedge_mesh& mesh, double margin);

}  // namespace whittle::internal
