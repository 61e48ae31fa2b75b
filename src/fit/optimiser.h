// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

/// Lowers the error of a compact, fitted mesh at its face count: in rounds, it splits edges where
/// the error is high, collapses as many where it is low, flips edges and fits again. Every step
/// asks the guards. It has checkpoints.
void optimise(Collapser& collapser, const Wedge_mesh& original);

}  // namespace whittle::internal
