// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/topology_counts.h"

#include <fmt/format.h>

#include "mesh/topology.h"

namespace whittle::internal {

Topology_counts topology_of(const std::vector<Reduction>& meshes, Side side) {
  Topology_counts sum;
  for (const Reduction& reduction : meshes) {
    const Wedge_mesh& mesh = side == Side::input ? *reduction.input : reduction.output.mesh;
    Description own;
    count_topology(mesh.triangles, mesh.positions.size(), own);
    const auto twice_genus =
        static_cast<std::int64_t>(2 * own.components - own.border_loops) - own.euler_characteristic;
    sum.parts += reduction.copies() * own.components;
    sum.tunnels +=
        reduction.copies() * static_cast<std::size_t>(std::max<std::int64_t>(twice_genus / 2, 0));
    sum.borders += reduction.copies() * own.border_loops;
    sum.non_manifold_edges += reduction.copies() * own.non_manifold_edges;
  }
  return sum;
}

std::string describe_change(const Topology_counts& before, const Topology_counts& after) {
  std::string text;
  const auto add = [&](const char* name, std::size_t Topology_counts::*count) {
    if (before.*count != after.*count)
      text +=
          fmt::format("{}{} {} -> {}", text.empty() ? "" : ", ", name, before.*count, after.*count);
  };
  add("parts", &Topology_counts::parts);
  add("tunnels", &Topology_counts::tunnels);
  add("open borders", &Topology_counts::borders);
  add("non-manifold edges", &Topology_counts::non_manifold_edges);
  return text;
}

}  // namespace whittle::internal
