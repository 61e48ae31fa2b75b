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

}  // namespace whittle::internal
