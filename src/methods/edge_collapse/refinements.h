// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/edge_collapse/neighbourhood.h"
#include "methods/task.h"

namespace whittle::internal {

/// Meshes that watch each other for intersections cannot change at the same time.
enum class Meshes { independent, watch_each_other };

/// Runs the plan's refinements on the compact collapsers of the task's meshes, and fills in the
/// outputs and their bounds.
void refine(const Task& task, Collapsers& collapsers, Meshes meshes);

/// About the share of the time that the collapses take, where those refinements follow.
double share_before_refinements(const Plan& plan);

}  // namespace whittle::internal
