// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace whittle::internal {

/// An image of bits with a fixed width, which grows downward as bits are set.
class Bit_rows {
 public:
  explicit Bit_rows(int width) : words_(static_cast<std::size_t>(width) / 64 + 1) {}

  int height() const { return static_cast<int>(bits_.size() / words_); }

  /// Sets the bits from `first` to `last` of a row.
  void set(int y, int first, int last) {
    if (y >= height()) bits_.resize(static_cast<std::size_t>(y + 1) * words_);
    for (int word = first / 64; word <= last / 64; ++word)
      bits_[index(y, word)] |= mask(word, first, last);
  }

  /// The last bit that is set among those, or -1.
  int last_set(int y, int first, int last) const {
    for (int word = last / 64; y < height() && word >= first / 64; --word) {
      if (const std::uint64_t bits = bits_[index(y, word)] & mask(word, first, last); bits != 0)
        return 64 * word + 63 - __builtin_clzll(bits);
    }
    return -1;
  }

  /// The first bit from `x` on that has this value. If none has, a place beyond the width.
  int next(int y, int x, bool value) const {
    const auto end = static_cast<int>(words_);
    for (int word = x / 64; word < end; ++word) {
      const std::uint64_t own = bits_[index(y, word)];
      if (const std::uint64_t bits = (value ? own : ~own) & mask(word, x, 64 * end); bits != 0)
        return 64 * word + __builtin_ctzll(bits);
    }
    return 64 * end;
  }

 private:
  std::size_t index(int y, int word) const {
    return static_cast<std::size_t>(y) * words_ + static_cast<std::size_t>(word);
  }
  static std::uint64_t mask(int word, int first, int last) {
    constexpr std::uint64_t all = ~std::uint64_t{0};
    return all << static_cast<unsigned>(std::max(first - 64 * word, 0)) &
           all >> static_cast<unsigned>(std::max(64 * word + 63 - last, 0));
  }

  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace whittle::internal
