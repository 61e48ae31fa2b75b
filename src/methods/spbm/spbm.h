// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Patches whose outlines are simplified and filled (Ho 1999, chapter 4).
///
/// Unless it is `plain`, it differs from the paper: it flips edges and adds vertices inside
/// patches, spends 2.5 times a count, and collapses the rest by quadrics. It also halves chains at
/// their farthest vertex, not their middle one.
Outcome run_stage(const stage::Spbm& spbm, const Task& task);

}  // namespace whittle::internal
