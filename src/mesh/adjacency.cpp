// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/adjacency.h"

#include <numeric>

#include "support/large_vector.h"
#include "support/parallel.h"
#include "whittle/internal/compiled_jobs.h"

namespace whittle::internal {

Adjacency::Adjacency(const std::vector<Triangle>& triangles, std::size_t vertex_count)
    : triangles_(&triangles), around_(3 * triangles.size()) {
  // Each side goes to the bucket of its lower vertex, where its higher vertex finds it its fellows.
  std::vector<Index> ends(vertex_count + 1);
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) ++ends[std::min(t[k], t[next_corner(k)]) + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Large_vector<std::uint64_t> entries(sides());
  Side side = 0;
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(t[k], t[next_corner(k)]);
      entries[ends[low]++] = std::uint64_t{high} << 32U | side++;
    }
  }
  parallel_for(vertex_count, 8192, [&](std::size_t v) {
    const std::size_t begin = v == 0 ? 0 : ends[v - 1];
    std::sort(entries.data() + begin, entries.data() + ends[v]);
    for (std::size_t i = begin, first = begin; i < ends[v]; ++i) {
      const bool last = i + 1 == ends[v] || entries[i + 1] >> 32U != entries[i] >> 32U;
      around_[static_cast<Side>(entries[i])] = static_cast<Side>(entries[last ? first : i + 1]);
      if (last) first = i + 1;
    }
  });
}

std::vector<Index> opposite_sides(const Wedge_mesh& mesh) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  std::vector<Index> opposite(adjacency.sides());
  for (Side s = 0; s < opposite.size(); ++s) opposite[s] = adjacency.opposite(s);
  return opposite;
}

}  // namespace whittle::internal
