// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "collapse/collapse_mesh.h"

namespace whittle::internal {

/// Moves the vertices and attributes of a compact `mesh` to where they are closest to `original`,
/// measured both ways. The connectivity stays, and every move passes the tests of a collapse.
/// Returns false if `progress` cancelled it.
bool fit_to_original(Collapse_mesh& mesh, const Wedge_mesh& original,
                     const std::vector<Weighted_column>& columns, const Weights& weights,
                     const Progress_callback& progress);

}  // namespace whittle::internal
