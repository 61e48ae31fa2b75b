// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Removes vertices, the nearest to their average plane or their edge first, and fills each hole by
/// splitting planes (Schroeder, Zarge and Lorensen 1992).
///
/// Unlike the paper, it counts seams as features. Unless it is `plain`, it also weighs a distance
/// by its area, counts the spread of a saddle's normals, and takes corners once nothing else can
/// go. Complex vertices stay.
Outcome run_stage(const stage::Decimate& decimate, const Task& task);

}  // namespace whittle::internal
