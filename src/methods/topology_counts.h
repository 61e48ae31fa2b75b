// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/reduction.h"

namespace whittle::internal {

/// Summed over all that is drawn.
struct Topology_counts {
  std::size_t parts = 0;
  /// By the Euler characteristic, as if the meshes were manifolds.
  std::size_t tunnels = 0;
  std::size_t borders = 0;
  std::size_t non_manifold_edges = 0;

  /// About how many faces no collapse can remove.
  std::size_t least_faces() const { return 3 * parts + 10 * tunnels + borders; }
};

enum class Side { input, output };

Topology_counts topology_of(const std::vector<Reduction>& meshes, Side side);

/// Such as "parts 3 -> 1, tunnels 0 -> 2". Empty if no count has changed.
std::string describe_change(const Topology_counts& before, const Topology_counts& after);

}  // namespace whittle::internal
