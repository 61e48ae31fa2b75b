// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/adjacency.h"

#include <tsl/robin_set.h>

#include <numeric>

#include "support/hash.h"
#include "support/large_vector.h"
#include "support/parallel.h"
#include "whittle/internal/compiled_jobs.h"

namespace whittle::internal {
namespace {

/// Sorts distinct keys. A few are placed by counting the lesser ones, which takes no branch that
/// the processor could get wrong.
void sort_small(std::uint64_t* begin, std::uint64_t* end) {
  std::array<std::uint64_t, 16> keys;
  const auto count = static_cast<std::size_t>(end - begin);
  if (count > keys.size()) return std::sort(begin, end);
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t lesser = 0;
    for (std::size_t j = 0; j < count; ++j) lesser += begin[j] < begin[i] ? 1 : 0;
    keys[lesser] = begin[i];
  }
  std::copy_n(keys.begin(), count, begin);
}

}  // namespace

Adjacency::Adjacency(const std::vector<Triangle>& triangles, std::size_t vertex_count)
    : triangles_(&triangles), around_(3 * triangles.size()) {
  // Each halfedge goes to the bucket of its lower vertex, where its higher vertex finds it its
  // fellows.
  std::vector<Index> ends(vertex_count + 1);
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) ++ends[std::min(t[k], t[next_corner(k)]) + 1];
  }
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Large_vector<std::uint64_t> entries(halfedges());
  Halfedge halfedge = 0;
  for (const Triangle& t : triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Index from = t[k];
      const Index to = t[next_corner(k)];
      entries[ends[std::min(from, to)]++] = std::uint64_t{std::max(from, to)} << 32U | halfedge++;
    }
  }
  parallel_for(vertex_count, 8192, [&](std::size_t v) {
    std::uint64_t* const begin = entries.data() + (v == 0 ? 0 : ends[v - 1]);
    std::uint64_t* const end = entries.data() + ends[v];
    sort_small(begin, end);
    for (const std::uint64_t *entry = begin, *first = begin; entry != end; ++entry) {
      const bool last = entry + 1 == end || entry[1] >> 32U != *entry >> 32U;
      around_[static_cast<Halfedge>(*entry)] = static_cast<Halfedge>(*(last ? first : entry + 1));
      first = last ? entry + 1 : first;
    }
  });
}

std::vector<Halfedge> unpaired_halfedges(const std::vector<Triangle>& triangles,
                                         std::size_t vertex_count) {
  // Around most vertices, each neighbour comes as often before as after, and so their hashes
  // cancel.
  std::vector<std::uint64_t> balance(vertex_count);
  for (const Triangle& t : triangles) {
    const std::array hashes{scramble(t[0] + 1ULL), scramble(t[1] + 1ULL), scramble(t[2] + 1ULL)};
    for (std::size_t k = 0; k < 3; ++k)
      balance[t[k]] += hashes[next_corner(k)] - hashes[previous_corner(k)];
  }
  Large_vector<Halfedge> suspects(3 * triangles.size() + 1);
  std::size_t count = 0;
  for (Index f = 0; f < triangles.size(); ++f) {
    const Triangle& t = triangles[f];
    const std::array<unsigned, 3> open{balance[t[0]] != 0, balance[t[1]] != 0, balance[t[2]] != 0};
    for (Index k = 0; k < 3; ++k) {
      suspects[count] = 3 * f + k;
      count += open[k] & open[next_corner(k)];
    }
  }
  const auto key = [&](Halfedge h, std::size_t from, std::size_t to) {
    return std::uint64_t{triangles[h / 3][(h + from) % 3]} << 32U | triangles[h / 3][(h + to) % 3];
  };
  tsl::robin_set<std::uint64_t, Scramble> keys(2 * count);
  for (std::size_t i = 0; i < count; ++i) keys.insert(key(suspects[i], 0, 1));
  std::vector<Halfedge> unpaired;
  for (std::size_t i = 0; i < count; ++i) {
    if (keys.count(key(suspects[i], 1, 0)) == 0) unpaired.push_back(suspects[i]);
  }
  return unpaired;
}

std::vector<Index> opposite_halfedges(const Wedge_mesh& mesh) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  std::vector<Index> opposite(adjacency.halfedges());
  for (Halfedge h = 0; h < opposite.size(); ++h) opposite[h] = adjacency.opposite(h);
  return opposite;
}

}  // namespace whittle::internal
