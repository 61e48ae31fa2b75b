// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/metric.h"

namespace whittle::internal {

/// Fills `work.merged_rows` with the attributes that the ends `a` and `b` get at `position`.
/// Weighted ones come from the quadrics in `work`, the rest from the nearest point of the old
/// faces. Returns what it costs that an end which is `held` keeps its own.
double merge_attributes(const Corner_table& mesh, const Metric& metric, const Vec3& position,
                        const std::array<bool, 2>& held, Workspace& work);

}  // namespace whittle::internal
