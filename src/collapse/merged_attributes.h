// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/metric.h"

namespace whittle::internal {

/// Fills `work.merged_rows` with the attributes that the ends `a` and `b` get at `position`.
/// Weighted ones come from the quadrics in `work`, the rest from the nearest point of the old
/// faces. Returns what it costs that a locked end keeps its own.
double merge_attributes(const Collapse_mesh& mesh, const Metric& metric, Index a, Index b,
                        const Vec3& position, Workspace& work);

}  // namespace whittle::internal
