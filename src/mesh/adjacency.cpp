// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/adjacency.h"

#include <numeric>

#include "support/large_vector.h"
#include "support/parallel.h"
#include "whittle/internal/compiled_jobs.h"

namespace whittle::internal {

Adjacency::Adjacency(const std::vector<Triangle>& triangles, std::size_t vertex_count)
    : triangles_(&triangles), around_(3 * triangles.size()) {
  // Each halfedge goes to the bucket of its lower vertex, where its higher vertex finds it its
  // fellows.
  std::vector<Index> ends(vertex_count + 1);
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) ++ends[std::min(t[k], t[next_corner(k)]) + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Large_vector<Halfedge> entries(halfedges());
  Halfedge halfedge = 0;
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      entries[ends[std::min(t[k], t[next_corner(k)])]++] = halfedge++;
    }
  }
  for_each_chunk(vertex_count, 8192, [&](std::size_t begin, std::size_t end) {
    std::vector<std::uint64_t> bucket;
    for (std::size_t v = begin; v < end; ++v) {
      bucket.clear();
      for (std::size_t i = v == 0 ? 0 : ends[v - 1]; i < ends[v]; ++i)
        bucket.push_back(std::uint64_t{std::max(source(entries[i]), target(entries[i]))} << 32U |
                         entries[i]);
      std::sort(bucket.begin(), bucket.end());
      for (std::size_t i = 0, first = 0; i < bucket.size(); ++i) {
        const bool last = i + 1 == bucket.size() || bucket[i + 1] >> 32U != bucket[i] >> 32U;
        around_[static_cast<Halfedge>(bucket[i])] =
            static_cast<Halfedge>(bucket[last ? first : i + 1]);
        if (last) first = i + 1;
      }
    }
  });
}

std::vector<Index> opposite_halfedges(const Wedge_mesh& mesh) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  std::vector<Index> opposite(adjacency.halfedges());
  for (Halfedge h = 0; h < opposite.size(); ++h) opposite[h] = adjacency.opposite(h);
  return opposite;
}

}  // namespace whittle::internal
