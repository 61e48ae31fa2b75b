// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/parallel_scheduler.h"
#include "methods/task.h"

namespace whittle::internal {

/// With the guards that must see the original.
Collapser collapser_for(const Task& task, const Reduction& mesh, const Collapse_rules& rules);
/// One for each mesh, by the plan's rules.
Collapsers collapsers_for(const Task& task);

/// For a run that cannot go back: turns on the guard against intersections too, if the mesh needs
/// one. The collapser must then stay where it is.
void watch_from_start(Collapser& collapser, const Reduction& mesh);

/// Gives the mesh the result of its collapser, which must be compact, and what that has proved.
void take_result(const Collapser& collapser, const Must_keep& keep, Reduction& mesh);

/// For one collapser a mesh, all under one budget.
Parallel_scheduler scheduler_for(Collapsers& collapsers, const std::vector<Reduction>& meshes,
                                 const Schedule& schedule);

/// As they are drawn. The collapsers must be compact.
std::size_t faces_of(const Collapsers& collapsers, const std::vector<Reduction>& meshes);

/// Runs one mesh to its own target, by the stage's scheduler, and compacts it.
Collapse_outcome collapse_alone(Collapser& collapser, std::size_t target,
                                const stage::Collapse& collapse, const Progress_callback& progress);

}  // namespace whittle::internal
