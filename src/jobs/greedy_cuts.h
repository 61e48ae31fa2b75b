// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "certify/tolerances.h"

namespace whittle::internal {

/// Runs Greedy-Cuts within `limit`, or within the least tolerance that is found to give at most
/// `target` faces. Sets `bound` to the tolerance that holds, if one does.
Reduced_mesh reduce_by_greedy_cuts(const Wedge_mesh& mesh, std::optional<std::size_t> target,
                                   const std::optional<Tolerances>& limit,
                                   std::optional<double>& bound);

}  // namespace whittle::internal
