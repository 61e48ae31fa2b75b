// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"

namespace whittle::internal {

/// Drives `collapser`, which must be untouched, with CGAL's `edge_collapse`, and compacts it. What
/// a `Surface_mesh` cannot hold stays locked.
Collapse_outcome collapse_with_cgal(Collapser& collapser, std::size_t target,
                                    const Progress_callback& progress);

}  // namespace whittle::internal
