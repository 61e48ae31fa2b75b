// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "whittle/defeature.h"
#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"
#include "whittle/report.h"

// What the templates on Surface_mesh leave to the compiled library.
namespace whittle::internal {

/// Each leaves `result` empty if the mesh is to stay as it is.
Report simplify_wedge_mesh(Wedge_mesh mesh, const Simplify_options& options,
                           std::optional<Reduced_mesh>& result);
Defeature_report defeature_wedge_mesh(Wedge_mesh mesh, const Defeature_options& options,
                                      std::optional<Reduced_mesh>& result);

/// For halfedge k of face f, at 3f + k, the halfedge that runs against it, or `no_index`.
std::vector<Index> opposite_halfedges(const Wedge_mesh& mesh);

}  // namespace whittle::internal
