// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tsl/robin_set.h>

#include <vector>

#include "support/hash.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

inline std::uint64_t hash_of(const Position& p) {
  std::uint64_t hash = 0;
  for (const double coordinate : p) hash = scramble(hash ^ bits_of(coordinate));
  return hash;
}

/// A hash set of entries of a position array, in which equal positions are one.
class Position_index {
 public:
  Position_index(const std::vector<Position>& positions, std::size_t expected)
      : entries_(2 * expected, Hash{&positions}, Equal{&positions}) {}

  /// The first entry added with the position of `i`, which is `i` itself if that is new.
  Index add(Index i) { return *entries_.insert(i).first; }

 private:
  struct Hash {
    const std::vector<Position>* positions;

    std::size_t operator()(Index i) const { return hash_of((*positions)[i]); }
  };

  struct Equal {
    const std::vector<Position>* positions;

    bool operator()(Index a, Index b) const { return (*positions)[a] == (*positions)[b]; }
  };

  tsl::robin_set<Index, Hash, Equal> entries_;
};

/// The triangles, with the first of all vertices at one position in place of each.
inline std::vector<Triangle> joined_by_position(const std::vector<Position>& positions,
                                                std::vector<Triangle> triangles) {
  Position_index index(positions, positions.size());
  std::vector<Index> firsts(positions.size());
  for (Index v = 0; v < firsts.size(); ++v) firsts[v] = index.add(v);
  for (Triangle& t : triangles) t = {firsts[t[0]], firsts[t[1]], firsts[t[2]]};
  return triangles;
}

}  // namespace whittle::internal
