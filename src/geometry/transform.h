// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/vec3.h"

namespace whittle::internal {

/// An affine map: the images of the three axes, and a shift.
struct Transform {
  std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec3 shift{};

  static Transform scaling(double s) { return {{{{s, 0, 0}, {0, s, 0}, {0, 0, s}}}, {}}; }

  Vec3 direction(const Vec3& v) const { return v[0] * axes[0] + v[1] * axes[1] + v[2] * axes[2]; }
  Vec3 point(const Vec3& p) const { return direction(p) + shift; }
  double determinant() const { return dot(axes[0], cross(axes[1], axes[2])); }
  /// The determinant times the inverse transpose, which maps normals.
  Transform cofactors() const {
    return {{cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1])}, {}};
  }
  Vec3 normal(const Vec3& n) const {
    return normalized((determinant() < 0 ? -1 : 1) * cofactors().direction(n));
  }
  /// The direction that maps to `v`.
  Vec3 undo_direction(const Vec3& v) const {
    const Transform c = cofactors();
    return (1 / determinant()) * Vec3{dot(c.axes[0], v), dot(c.axes[1], v), dot(c.axes[2], v)};
  }
  Transform inverse() const {
    return {{undo_direction({1, 0, 0}), undo_direction({0, 1, 0}), undo_direction({0, 0, 1})},
            -undo_direction(shift)};
  }
  /// Whether it keeps enough of every direction to be undone.
  bool is_invertible() const {
    const double size = stretch();
    return std::abs(determinant()) > 1e-9 * size * size * size;
  }
  /// Whether it only turns, mirrors, scales evenly and shifts, to within the rounding of floats.
  bool keeps_angles() const {
    const double size = stretch();
    return std::abs(determinant()) > (1 - 1e-5) * size * size * size;
  }
  std::array<Vec3, 3> corners(const std::array<Vec3, 3>& t) const {
    return {point(t[0]), point(t[1]), point(t[2])};
  }
  /// The box around the image of a box.
  Box box(const Box& from) const {
    Box result;
    for (unsigned i = 0; i < 8 && !from.empty(); ++i)
      result.add(point({(i & 1U) != 0 ? from.high[0] : from.low[0],
                        (i & 2U) != 0 ? from.high[1] : from.low[1],
                        (i & 4U) != 0 ? from.high[2] : from.low[2]}));
    return result;
  }
  bool operator==(const Transform& other) const {
    return axes == other.axes && shift == other.shift;
  }

  /// This map, applied after `inner`.
  Transform after(const Transform& inner) const {
    return {{direction(inner.axes[0]), direction(inner.axes[1]), direction(inner.axes[2])},
            point(inner.shift)};
  }
  /// The most that it stretches any direction; a little more if it shears.
  double stretch() const {
    double most = 0;
    for (const Vec3& a : axes)
      most = std::max(
          most, std::abs(dot(a, axes[0])) + std::abs(dot(a, axes[1])) + std::abs(dot(a, axes[2])));
    return std::sqrt(most);
  }
  bool is_identity() const { return *this == Transform{}; }
};

}  // namespace whittle::internal
