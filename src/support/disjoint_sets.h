// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cassert>
#include <numeric>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Union-find, in which a set is named by its lowest member.
class Disjoint_sets {
 public:
  explicit Disjoint_sets(std::size_t size = 0) { reset(size); }

  void reset(std::size_t size) {
    parent_.resize(size);
    std::iota(parent_.begin(), parent_.end(), Index{0});
  }

  Index find(Index i) {
    assert(i < parent_.size());
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  /// Returns false if the two were in one set already.
  bool unite(Index i, Index j) {
    i = find(i);
    j = find(j);
    parent_[std::max(i, j)] = std::min(i, j);
    return i != j;
  }

  /// For each member its set, counted from zero in the order of their lowest members.
  std::vector<Index> numbered() {
    std::vector<Index> numbers(parent_.size());
    Index count = 0;
    for (Index i = 0; i < numbers.size(); ++i)
      numbers[i] = find(i) == i ? count++ : numbers[find(i)];
    return numbers;
  }

 private:
  std::vector<Index> parent_;
};

}  // namespace whittle::internal
