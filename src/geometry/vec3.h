// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

using Vec2 = std::array<double, 2>;
using Vec3 = Position;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double pi = 3.14159265358979323846;

/// The distance between floats is at most this share of their size.
constexpr double float_step = 0x1p-23;

inline double radians(double degrees) { return degrees * pi / 180; }
inline double square(double x) { return x * x; }

inline Vec3 operator+(const Vec3& a, const Vec3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vec3 operator-(const Vec3& a, const Vec3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vec3 operator-(const Vec3& a) { return {-a[0], -a[1], -a[2]}; }
inline Vec3 operator*(double s, const Vec3& a) { return {s * a[0], s * a[1], s * a[2]}; }
inline Vec3& operator+=(Vec3& a, const Vec3& b) { return a = a + b; }
inline Vec3& operator-=(Vec3& a, const Vec3& b) { return a = a - b; }

inline double dot(const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Vec3 cross(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double squared_length(const Vec3& a) { return dot(a, a); }
inline double length(const Vec3& a) { return std::sqrt(dot(a, a)); }

/// The zero vector stays zero.
inline Vec3 normalized(const Vec3& a) {
  const double size = length(a);
  return size > 0 ? (1 / size) * a : a;
}

/// Kept out of line: GCC 12 drops the rounding when it vectorises a double-float-double pair.
Vec3 rounded_to_float(const Vec3& p);
/// `p`, as a mesh with positions of this type holds it.
inline Vec3 representable_in(Scalar_type type, const Vec3& p) {
  return type == Scalar_type::float32 ? rounded_to_float(p) : p;
}

/// Twice the signed area of a plane triangle, each corner given as two numbers.
inline double signed_area(const double* a, const double* b, const double* c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

struct Box {
  Vec3 low{infinity, infinity, infinity};
  Vec3 high{-infinity, -infinity, -infinity};

  void add(const Vec3& p) {
    for (std::size_t d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], p[d]);
      high[d] = std::max(high[d], p[d]);
    }
  }
  void add(const Box& other) {
    if (other.empty()) return;
    add(other.low);
    add(other.high);
  }
  bool overlaps(const Box& o) const {
    return low[0] <= o.high[0] && o.low[0] <= high[0] && low[1] <= o.high[1] &&
           o.low[1] <= high[1] && low[2] <= o.high[2] && o.low[2] <= high[2];
  }
  Box widened(double margin) const {
    const Vec3 step{margin, margin, margin};
    return {low - step, high + step};
  }
  bool contains(const Vec3& p) const { return overlaps({p, p}); }
  bool empty() const { return low[0] > high[0]; }
  Vec3 size() const { return empty() ? Vec3{} : high - low; }
  Vec3 center() const { return empty() ? Vec3{} : 0.5 * (low + high); }
  double diagonal() const { return length(size()); }
  double longest_side() const { return std::max({size()[0], size()[1], size()[2]}); }
};

}  // namespace whittle::internal
