// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

// Comparisons of eight 32-bit numbers at once, on the 16-byte vectors that every processor has.
// They are too short to be worth a call that picks wider ones.
namespace whittle::internal {

/// Each is all ones or all zeros.
struct Eight_flags {
  using Half = std::int32_t __attribute__((vector_size(16)));
  Half low;
  Half high;

  Eight_flags operator|(const Eight_flags& o) const { return {low | o.low, high | o.high}; }
  Eight_flags operator&(const Eight_flags& o) const { return {low & o.low, high & o.high}; }
  Eight_flags operator~() const { return {~low, ~high}; }

  /// One bit for each.
  unsigned bits() const {
    const Half both = (low & Half{1, 2, 4, 8}) | (high & Half{16, 32, 64, 128});
    std::array<std::uint64_t, 2> pairs;
    std::memcpy(pairs.data(), &both, sizeof both);
    const std::uint64_t pair = pairs[0] | pairs[1];
    return static_cast<unsigned>(pair | pair >> 32U);
  }
};

template <class T>
class Eight {
 public:
  explicit Eight(const std::array<T, 8>& values) {
    std::memcpy(&low_, values.data(), sizeof low_);
    std::memcpy(&high_, values.data() + 4, sizeof high_);
  }

  Eight_flags operator==(T x) const { return {low_ == x, high_ == x}; }
  Eight_flags operator<=(T x) const { return {low_ <= x, high_ <= x}; }
  Eight_flags operator>=(T x) const { return {low_ >= x, high_ >= x}; }

 private:
  // An alias of a dependent type would lose the attribute.
  typedef T Half __attribute__((vector_size(16)));
  Half low_;
  Half high_;
};

/// Visits the place of each bit that is set.
template <class Visit>
void for_each_bit(unsigned bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(__builtin_ctz(bits)));
}

}  // namespace whittle::internal
