// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Replaces the normals by angle-weighted ones, split along edges that bend by more than
/// `crease_angle` radians.
void compute_normals(Indexed_mesh& mesh, double crease_angle);

/// Sets to zero the normals of flat-shaded facets, which are regions that share one normal and
/// none with the faces around. Their edges are then no seams, and the facets can merge.
void clear_facet_normals(Wedge_mesh& mesh);

/// Gives each corner whose normal is zero that of its face.
void fill_facet_normals(Wedge_mesh& mesh);

/// The same. Returns the vertex that each is a copy of, or nothing if none had to be copied.
std::vector<Index> fill_facet_normals(Indexed_mesh& mesh);

}  // namespace whittle::internal
