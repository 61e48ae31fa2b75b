// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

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
  for (const Index i : indices) result.push_back(items[i]);
  return result;
}

/// 0, 1, ..., count - 1.
inline std::vector<Index> all_indices(std::size_t count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

}  // namespace whittle::internal
