// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cassert>
#include <numeric>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The items at `indices`. An empty list, which stands for "none for any", stays empty.
template <class T>
std::vector<T> select(const std::vector<T>& items, const std::vector<Index>& indices) {
  std::vector<T> result;
  if (items.empty()) return result;
  result.reserve(indices.size());
  for (const Index i : indices) {
    assert(i < items.size());
    result.push_back(items[i]);
  }
  return result;
}

/// Numbers the indices, which are below `count`, anew as they first occur. Returns the old number
/// of each.
inline std::vector<Index> renumber(std::vector<Triangle>& triangles, std::size_t count) {
  std::vector<Index> old;
  std::vector<Index> number(count);
  for (Triangle& t : triangles) {
    for (Index& i : t) {
      if (number[i] >= old.size() || old[number[i]] != i) {
        number[i] = static_cast<Index>(old.size());
        old.push_back(i);
      }
      i = number[i];
    }
  }
  return old;
}

/// Sorts the items, and keeps one of each.
template <class T>
void sort_distinct(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// 0, 1, ..., count - 1.
inline std::vector<Index> all_indices(std::size_t count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

}  // namespace whittle::internal
