// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <cstring>

namespace whittle::internal {

/// Spreads the bits of `x` evenly (the finaliser of SplitMix64, Steele, Lea and Flood 2014).
inline std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31U);
}

/// The same for 0 and -0, which are equal.
inline std::uint64_t bits_of(double x) {
  const double unsigned_zero = x + 0.0;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &unsigned_zero, sizeof bits);
  return bits;
}

/// For the hash tables of integers, whose low bits alone would collide.
struct Scramble {
  std::size_t operator()(std::uint64_t x) const { return scramble(x); }
};

/// A number in [0, 1) that looks random and depends only on `key`.
inline double unit_random(std::uint64_t key) {
  return static_cast<double>(scramble(key + 0x9e3779b97f4a7c15ULL) >> 11U) * 0x1p-53;
}

}  // namespace whittle::internal
