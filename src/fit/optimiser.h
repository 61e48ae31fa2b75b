// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

/// Lowers the error of a compact, fitted mesh at its face count: in rounds, it splits edges where
/// the error is high, collapses as many where it is low, flips edges and fits again. With
/// `intersection_free`, the mesh must have no new self-intersection and gets none. Returns false if
/// `progress` cancelled it.
/// \pre No guard is on.
bool optimise(Collapser& collapser, const Wedge_mesh& original, double model_size,
              bool intersection_free, const Progress_callback& progress);

}  // namespace whittle::internal
