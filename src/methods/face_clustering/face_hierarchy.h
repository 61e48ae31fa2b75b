// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_surface.h"
#include "whittle/options.h"

namespace whittle::internal {

/// Two clusters that become one, each named by its lowest face.
using Cluster_merge = std::array<Index, 2>;

/// The merges of hierarchical face clustering (Garland, Willmott and Heckbert 2001), in order, down
/// to one cluster for each connected piece. Those across seams and borders of groups come last.
std::vector<Cluster_merge> merge_face_clusters(const Patch_surface& surface,
                                               const Cluster_weights& weights);

/// For each face its cluster, numbered from zero, when there are `count` or as few as there can be.
std::vector<Index> cut_hierarchy(const std::vector<Cluster_merge>& merges, std::size_t faces,
                                 std::size_t count);

}  // namespace whittle::internal
