// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

/// Lowers the error of a fitted mesh at its face count: in rounds, it splits edges where the error
/// is high, collapses as many where it is low, flips edges and fits again. With
/// `without_crossings`, `result` must have no new crossing and gets none. Returns false if
/// `progress` cancelled it.
bool optimise(Reduced_mesh& result, const Wedge_mesh& original, double model_size,
              const Collapse_options& options, bool without_crossings,
              const Progress_callback& progress);

}  // namespace whittle::internal
