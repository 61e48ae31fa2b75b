// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "jobs/reduction.h"

namespace whittle::internal {

/// Edge collapse with `Simplify_options::pair_distance`. It takes the arguments of
/// `reduce_by_collapse`.
void reduce_with_pairs(std::vector<Reduction>& meshes, const Goal& goal,
                       const Simplify_options& options, Report& report);

}  // namespace whittle::internal
