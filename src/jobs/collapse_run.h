// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "jobs/reduction.h"

namespace whittle::internal {

/// Runs a method of edge collapse. Fills in the outputs, and the report's `stop_reason` and errors.
void reduce_by_collapse(std::vector<Reduction>& meshes, const Goal& goal,
                        const Simplify_options& options, Report& report);

/// For a method that takes one mesh at a time: the faces that each gets, when a fast collapse
/// spends the budget by error.
std::vector<std::size_t> share_budget(const std::vector<Reduction>& meshes, std::size_t target,
                                      const Simplify_options& options);

}  // namespace whittle::internal
