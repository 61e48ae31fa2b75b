// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tsl/robin_set.h>

#include <vector>

#include "support/hash.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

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

    std::size_t operator()(Index i) const {
      std::uint64_t hash = 0;
      for (const double coordinate : (*positions)[i]) hash = scramble(hash ^ bits_of(coordinate));
      return hash;
    }
  };

  struct Equal {
    const std::vector<Position>* positions;

    bool operator()(Index a, Index b) const { return (*positions)[a] == (*positions)[b]; }
  };

  tsl::robin_set<Index, Hash, Equal> entries_;
};

}  // namespace whittle::internal
