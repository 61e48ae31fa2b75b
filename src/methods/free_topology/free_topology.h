// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"
#include "visibility/appearance.h"

namespace whittle::internal {

// The two ways to a count when the topology may change. Each fills in the outputs, of which some
// may be empty, and gives the outcome a visible error. Both have checkpoints.

/// How the task's inputs look.
Appearance appearance_of(const Task& task);
/// That of the task's outputs.
double visible_error(const Task& task, const Appearance& original);

/// An ordinary run that is quick, to show what the topology costs.
Outcome collapse_roughly(const Task& task);

/// Removes the connected pieces that show least for their faces, enlarges the remaining cards of
/// foliage to make up for the others (Cook et al. 2007), and collapses the rest. The outputs must
/// be those of `collapse_roughly`. It gives up, with an infinite error, where it is far from
/// `to_beat`.
Outcome prune_and_collapse(const Task& task, const Appearance& original, double to_beat);

/// Collapses a closed surface around each mesh, which spans its narrow gaps and tunnels, and takes
/// its attributes from the nearest faces. With `Simplify_options::enclose` it contains the mesh.
/// `guarded` keeps its faces from intersecting.
Outcome wrap_and_collapse(const Task& task, const Appearance& original, bool guarded);

}  // namespace whittle::internal
