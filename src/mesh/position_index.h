// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstring>
#include <vector>

#include "support/hash.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A hash set of entries of a position array, in which equal positions are one.
class Position_index {
 public:
  Position_index(const std::vector<Position>& positions, std::size_t expected)
      : positions_(positions) {
    std::size_t size = 16;
    while (size < 2 * expected) size *= 2;
    slots_.assign(size, no_index);
  }

  /// The first entry added with the position of `i`, which is `i` itself if that is new.
  Index add(Index i) {
    if (2 * count_ > slots_.size()) grow();
    Index& slot = slot_of(positions_[i]);
    if (slot == no_index) {
      slot = i;
      ++count_;
    }
    return slot;
  }

 private:
  Index& slot_of(const Position& p) {
    std::uint64_t hash = 0;
    for (const double coordinate : p) {
      const double unsigned_zero = coordinate + 0.0;
      std::uint64_t bits = 0;
      std::memcpy(&bits, &unsigned_zero, sizeof bits);
      hash = scramble(hash ^ bits);
    }
    for (;; ++hash) {
      Index& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == no_index || positions_[slot] == p) return slot;
    }
  }

  void grow() {
    std::vector<Index> old(2 * slots_.size(), no_index);
    old.swap(slots_);
    for (const Index i : old) {
      if (i != no_index) slot_of(positions_[i]) = i;
    }
  }

  const std::vector<Position>& positions_;
  std::vector<Index> slots_;
  std::size_t count_ = 0;
};

}  // namespace whittle::internal
