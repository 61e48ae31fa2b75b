// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "jobs/reduction.h"

namespace whittle::internal {

/// Runs a method of edge collapse. Fills in the outputs, and the report's `stop_reason` and errors.
void reduce_by_collapse(std::vector<Reduction>& meshes, const Goal& goal,
                        const Simplify_options& options, Report& report);

/// Collapses past each of `targets`, which descend. At each it fills in the outputs, and calls
/// `reached` with the estimated error as a share of the model's size. Returns false if cancelled.
bool collapse_through(std::vector<Reduction>& meshes, const std::vector<std::size_t>& targets,
                      const Simplify_options& options, const std::function<void(double)>& reached);

class Collapser;

/// Collapses one mesh in one run, with no fit. `around` gets the collapser, and calls the run
/// between whatever it does before and after. Both return false if it was cancelled.
bool collapse_observed(Reduction& mesh, const Goal& goal, const Simplify_options& options,
                       const std::function<bool(Collapser&, const std::function<bool()>&)>& around);

/// For a method that takes one mesh at a time: the faces that each gets, when a fast collapse
/// spends the budget by error.
std::vector<std::size_t> share_budget(const std::vector<Reduction>& meshes, std::size_t target,
                                      const Simplify_options& options);

}  // namespace whittle::internal
