// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Edge collapse whose result contains the input, and then the plan's refinements.
///
/// The mesh is simplified a little, moved outward until it is clear of the input, and then
/// simplified on under a guard that keeps it clear. Unlike a progressive hull (Sander et al. 2000),
/// it may so move both ways within the room outside the solid.
Outcome make_hulls(const Task& task);

}  // namespace whittle::internal
