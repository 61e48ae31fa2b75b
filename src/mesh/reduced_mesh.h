// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// One vertex for each wedge.
Indexed_mesh split_at_seams(Wedge_mesh mesh);

/// The result of a method that changes nothing.
Reduced_mesh unreduced(const Wedge_mesh& mesh);

/// The given faces of a result, without the vertices and wedges that they do not use.
Reduced_mesh with_faces(const Reduced_mesh& whole, const std::vector<Index>& faces);

/// Makes the sources of `later`, which was made from `earlier`, those of `earlier`.
void trace_sources(Reduced_mesh& later, const Reduced_mesh& earlier);

/// The longest side of the mesh's bounding box, or 1 if it has none.
double model_size_of(const Wedge_mesh& mesh);

}  // namespace whittle::internal
