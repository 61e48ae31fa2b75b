// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/adjacency.h"
#include "whittle/measure.h"

namespace whittle::internal {

/// Fills in the counts of `description`. No triangle may repeat a vertex.
void count_topology(const std::vector<Triangle>& triangles, std::size_t vertex_count,
                    Description& description);

}  // namespace whittle::internal
