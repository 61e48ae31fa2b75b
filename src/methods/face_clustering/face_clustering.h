// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// A cut of the hierarchy of face clusters (Garland, Willmott and Heckbert 2001).
///
/// The paper makes no mesh. Here the clusters are cut into disks, and meshed as SPBM's patches are.
extern const Driver face_clustering_driver;

/// Throws `Option_error` for a weight that is out of range.
void check_cluster_weights(const Cluster_weights& weights);

}  // namespace whittle::internal
