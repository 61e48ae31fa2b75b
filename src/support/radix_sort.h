// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>

namespace whittle::internal {

/// A stable sort by `key(item)`, which must be below 2^(Digit_bits * Digits).
template <unsigned Digit_bits, unsigned Digits, class Vector, class Key>
void radix_sort(Vector& items, Vector& spare, const Key& key) {
  constexpr std::uint32_t mask = (1U << Digit_bits) - 1;
  std::array<std::array<std::uint32_t, mask + 1>, Digits> starts{};
  for (const auto& item : items) {
    for (unsigned d = 0; d < Digits; ++d) ++starts[d][(key(item) >> (d * Digit_bits)) & mask];
  }
  spare.resize(items.size());
  for (unsigned d = 0; d < Digits; ++d) {
    std::uint32_t total = 0;
    for (std::uint32_t& start : starts[d]) {
      total += start;
      start = total - start;
    }
    for (const auto& item : items)
      spare[starts[d][(key(item) >> (d * Digit_bits)) & mask]++] = item;
    items.swap(spare);
  }
}

}  // namespace whittle::internal
