// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "methods/task.h"

namespace whittle::internal {

/// Edge collapse, and then the plan's refinements.
///
/// Hoppe's method (1999) has the sparse quadric (section 4) with wedges (5), and is memoryless
/// (6.1) and volume-preserving (6.2). Unless it is `plain`, it differs from the paper: it collapses
/// in batches, estimates early costs, weighs normals less, and fits the result.
///
/// Garland and Heckbert's methods (1997, 1998) have wedges, unlike the papers. Unless they are
/// `plain`, they are also memoryless and volume-preserving, weigh planes by area, collapse in
/// batches, and fit the result. The first interpolates attributes from the nearest old faces.
Outcome run_stage(const stage::Collapse& collapse, const Task& task);

/// Whether `collapse_through` can follow the plan.
bool can_collapse_through(const Plan& plan);

/// Collapses past each of `targets`, which descend. At each it fills in the outputs, and calls
/// `reached`.
void collapse_through(const Task& task, const std::vector<std::size_t>& targets,
                      const std::function<void(const Outcome&)>& reached);

}  // namespace whittle::internal
