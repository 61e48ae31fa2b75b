// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/edge_collapse/neighbourhood.h"
#include "methods/method.h"

namespace whittle::internal {

/// One for each mesh, with the guards that must see the original.
Collapsers collapsers_for(const Task& task);

/// For a run that someone watches, and that so cannot go back: the rules for one mesh, with every
/// guard on from the start.
std::unique_ptr<Collapser> guarded_collapser(const Task& task, const Reduction& mesh);

/// Whether the run may start with `thin_out`, which knows only the plain quadric, and no guard but
/// the planes.
bool may_thin_out(const Task& task, std::size_t target);
/// If many faces are to stay, the run may need no other collapses.
std::optional<Thinned_mesh> thin_out_for(const Task& task, std::size_t target,
                                         const Progress_callback& progress);
Collapsers collapsers_for(const Task& task, const Thinned_mesh& thinned);

}  // namespace whittle::internal
