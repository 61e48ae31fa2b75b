// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstring>
#include <vector>

#include "support/radix_sort.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// An edge that is due for collapse.
struct Candidate {
  float cost;
  Index a;
  Index b;
};

/// By cost, to within a percent, which the top bits of a positive float give.
template <class Item>
void sort_coarsely(std::vector<Item>& queue) {
  std::vector<Item> spare;
  radix_sort<8, 2>(queue, spare, [](const Item& item) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &item.cost, sizeof bits);
    return bits >> 15U;
  });
}

}  // namespace whittle::internal
