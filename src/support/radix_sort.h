// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "support/parallel.h"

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

/// The same, in parallel where there are many items.
template <unsigned Digit_bits, unsigned Digits, class Vector, class Key>
void parallel_radix_sort(Vector& items, Vector& spare, const Key& key) {
  constexpr std::uint32_t mask = (1U << Digit_bits) - 1;
  constexpr std::size_t chunk = 65536;
  if (items.size() <= chunk) return radix_sort<Digit_bits, Digits>(items, spare, key);
  spare.resize(items.size());
  for (unsigned shift = 0; shift < Digits * Digit_bits; shift += Digit_bits) {
    std::vector<std::array<std::uint32_t, mask + 1>> starts((items.size() + chunk - 1) / chunk);
    parallel_for(items.size(), chunk, [&, shift](std::size_t i) {
      ++starts[i / chunk][(key(items[i]) >> shift) & mask];
    });
    std::uint32_t total = 0;
    for (std::uint32_t digit = 0; digit <= mask; ++digit) {
      for (auto& own : starts) total += std::exchange(own[digit], total);
    }
    parallel_for(items.size(), chunk, [&, shift](std::size_t i) {
      spare[starts[i / chunk][(key(items[i]) >> shift) & mask]++] = items[i];
    });
    items.swap(spare);
  }
}

}  // namespace whittle::internal
