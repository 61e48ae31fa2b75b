// SPDX-License-Identifier: GPL-3.0-or-later
// Four doubles side by side, on whatever vectors the processor has. Every operation rounds as the
// scalar one does, and sums have a fixed order, so all processors give the same bits.
//
// Highway compiles this once for each instruction set, which is why its guard toggles.
#if defined(WHITTLE_SUPPORT_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WHITTLE_SUPPORT_LANES_H
#undef WHITTLE_SUPPORT_LANES_H
#else
#define WHITTLE_SUPPORT_LANES_H
#endif

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace whittle::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Part_tag = hn::CappedTag<double, 4>;
using Pair_tag = hn::Full128<double>;
constexpr std::size_t part_width = HWY_MAX_BYTES >= 32 ? 4 : 2;
constexpr std::size_t parts = 4 / part_width;

struct Lanes {
  hn::Vec<Part_tag> part[parts];
};
struct Lane_mask {
  hn::Mask<Part_tag> part[parts];
};

/// Defines a function whose result has `expression` as its part k. Without the braces, GCC would
/// call an implicit constructor, which it compiles for the wrong instruction set.
#define WHITTLE_BY_PARTS(Result, signature, expression)                  \
  HWY_INLINE Result signature {                                          \
    Result result{};                                                     \
    for (std::size_t k = 0; k < parts; ++k) result.part[k] = expression; \
    return result;                                                       \
  }

WHITTLE_BY_PARTS(Lanes, all(double x), hn::Set(Part_tag(), x))
WHITTLE_BY_PARTS(Lanes, load(const double* from), hn::LoadU(Part_tag(), from + k * part_width))
WHITTLE_BY_PARTS(Lanes, operator+(Lanes a, Lanes b), hn::Add(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lanes, operator-(Lanes a, Lanes b), hn::Sub(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lanes, operator*(Lanes a, Lanes b), hn::Mul(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lanes, operator/(Lanes a, Lanes b), hn::Div(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lanes, root(Lanes a), hn::Sqrt(a.part[k]))
WHITTLE_BY_PARTS(Lanes, only_where(Lane_mask m, Lanes a), hn::IfThenElseZero(m.part[k], a.part[k]))
WHITTLE_BY_PARTS(Lanes, choose(Lane_mask m, Lanes a, Lanes b),
                 hn::IfThenElse(m.part[k], a.part[k], b.part[k]))
/// (a0, b0, a2, b2) and (a1, b1, a3, b3).
WHITTLE_BY_PARTS(Lanes, evens(Lanes a, Lanes b),
                 hn::InterleaveLower(Part_tag(), a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lanes, odds(Lanes a, Lanes b),
                 hn::InterleaveUpper(Part_tag(), a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lane_mask, operator>(Lanes a, Lanes b), hn::Gt(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lane_mask, operator&(Lane_mask a, Lane_mask b), hn::And(a.part[k], b.part[k]))
WHITTLE_BY_PARTS(Lane_mask, operator|(Lane_mask a, Lane_mask b), hn::Or(a.part[k], b.part[k]))
#undef WHITTLE_BY_PARTS

HWY_INLINE void store(Lanes a, double* to) {
  for (std::size_t k = 0; k < parts; ++k) hn::StoreU(a.part[k], Part_tag(), to + k * part_width);
}

/// One bit a lane.
HWY_INLINE unsigned bits_of(Lane_mask mask) {
  unsigned bits = 0;
  for (std::size_t k = 0; k < parts; ++k) {
    std::uint8_t bytes[8];
    hn::StoreMaskBits(Part_tag(), mask.part[k], bytes);
    bits |= unsigned{bytes[0]} << (k * part_width);
  }
  return bits;
}

/// Two doubles from each place.
HWY_INLINE Lanes load_pairs(const double* low, const double* high) {
#if HWY_MAX_BYTES >= 32
  return {{hn::Combine(Part_tag(), hn::LoadU(Pair_tag(), high), hn::LoadU(Pair_tag(), low))}};
#else
  return {{hn::LoadU(Pair_tag(), low), hn::LoadU(Pair_tag(), high)}};
#endif
}

/// The sum of the lanes of each.
HWY_INLINE std::array<double, 2> sums(Lanes a, Lanes b) {
  const Lanes pairs = evens(a, b) + odds(a, b);
#if HWY_MAX_BYTES >= 32
  const auto both =
      hn::Add(hn::LowerHalf(Pair_tag(), pairs.part[0]), hn::UpperHalf(Pair_tag(), pairs.part[0]));
#else
  const auto both = hn::Add(pairs.part[0], pairs.part[1]);
#endif
  std::array<double, 2> result;
  hn::StoreU(both, Pair_tag(), result.data());
  return result;
}

/// Four vectors of space.
struct Lanes_3 {
  Lanes x, y, z;
};

HWY_INLINE Lanes_3 all(const std::array<double, 3>& p) { return {all(p[0]), all(p[1]), all(p[2])}; }
HWY_INLINE Lanes_3 operator+(const Lanes_3& a, const Lanes_3& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
HWY_INLINE Lanes_3 operator-(const Lanes_3& a, const Lanes_3& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
HWY_INLINE Lanes_3 operator*(Lanes s, const Lanes_3& a) { return {s * a.x, s * a.y, s * a.z}; }
HWY_INLINE Lanes dot(const Lanes_3& a, const Lanes_3& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
HWY_INLINE Lanes_3 cross(const Lanes_3& a, const Lanes_3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// Each pointer is to a point's three coordinates.
HWY_INLINE Lanes_3 load_points(const double* a, const double* b, const double* c, const double* d) {
  const Lanes xy_even = load_pairs(a, c);
  const Lanes xy_odd = load_pairs(b, d);
  return {evens(xy_even, xy_odd), odds(xy_even, xy_odd),
          odds(load_pairs(a + 1, c + 1), load_pairs(b + 1, d + 1))};
}

}  // namespace whittle::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
