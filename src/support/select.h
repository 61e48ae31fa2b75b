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

/// Numbers the indices anew from zero, in their own order. The highest that an index can be stands
/// for none, and stays. Returns the old number of each.
inline std::vector<Index> renumber_in_order(std::vector<Index>& indices) {
  constexpr Index none = ~Index{0};
  std::vector<Index> old = indices;
  sort_distinct(old);
  if (!old.empty() && old.back() == none) old.pop_back();
  for (Index& i : indices) {
    if (i != none)
      i = static_cast<Index>(std::lower_bound(old.begin(), old.end(), i) - old.begin());
  }
  return old;
}

inline std::vector<Index> renumber_in_order(std::vector<Triangle>& triangles) {
  std::vector<Index> corners;
  for (const Triangle& t : triangles) corners.insert(corners.end(), t.begin(), t.end());
  std::vector<Index> old = renumber_in_order(corners);
  for (std::size_t i = 0; i < corners.size(); ++i) triangles[i / 3][i % 3] = corners[i];
  return old;
}

/// 0, 1, ..., count - 1.
inline std::vector<Index> all_indices(std::size_t count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

}  // namespace whittle::internal
