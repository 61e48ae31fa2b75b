// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// A cut of the hierarchy of face clusters (Garland, Willmott and Heckbert 2001).
///
/// The paper makes no mesh. Here the clusters are cut into disks, and meshed as SPBM's patches are.
Outcome run_stage(const stage::Cluster_faces& clusters, const Task& task);

}  // namespace whittle::internal
