// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <vector>

#include "geometry/vec3.h"

namespace whittle::internal {

/// A point's place along a direction that no model is likely to be square to.
inline double sweep_key(const Vec3& p) { return dot(p, {0.4713, 0.6532, 0.5926}); }

/// Sorts the items, which have a `point`, and visits the pairs that are within `tolerance`. In a
/// crowd each is paired with only some others, but a chain of pairs joins them all.
template <class Item, class Visit>
void for_each_close_pair(std::vector<Item>& items, double tolerance, const Visit& visit) {
  constexpr std::size_t farthest_look = 64;
  std::stable_sort(items.begin(), items.end(), [](const Item& a, const Item& b) {
    return sweep_key(a.point) < sweep_key(b.point);
  });
  for (std::size_t i = 0; i < items.size(); ++i) {
    const double last = sweep_key(items[i].point) + tolerance;
    for (std::size_t j = i + 1;
         j < std::min(items.size(), i + farthest_look) && sweep_key(items[j].point) <= last; ++j) {
      if (squared_length(items[j].point - items[i].point) <= square(tolerance))
        visit(items[i], items[j]);
    }
  }
}

}  // namespace whittle::internal
