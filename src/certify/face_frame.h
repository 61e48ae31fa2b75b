// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

/// The coordinates (u, v, height) in which a triangle is the unit triangle.
class Face_frame {
 public:
  explicit Face_frame(const Corners& t) : origin_(t[0]) {
    const Vec3 u = t[1] - t[0];
    const Vec3 v = t[2] - t[0];
    const Vec3 n = cross(u, v);
    sides_ = {length(v - u), length(v), length(u)};
    const double twice_area = length(n);
    // The normal of a thinner face has too few correct digits.
    constexpr double least_roundness = 1e-6;
    is_sound_ = twice_area > least_roundness * square(std::max({sides_[0], sides_[1], sides_[2]}));
    if (!is_sound_) return;
    const double inverse = 1 / twice_area;
    axes_ = {square(inverse) * cross(v, n), square(inverse) * cross(n, u), inverse * n};
    altitudes_ = {twice_area / sides_[0], twice_area / sides_[1], twice_area / sides_[2]};
  }

  /// Measures heights along this unit direction from now on, in place of the normal.
  void tilt(const Vec3& direction) {
    const Vec3 up = (1 / dot(axes_[2], direction)) * axes_[2];
    axes_ = {axes_[0] - dot(axes_[0], direction) * up, axes_[1] - dot(axes_[1], direction) * up,
             up};
  }

  /// If not, every point is at zero.
  bool is_sound() const { return is_sound_; }
  const Vec3& normal() const { return axes_[2]; }
  /// The length of the side that faces each corner.
  const Vec3& sides() const { return sides_; }

  [[gnu::always_inline]] Vec3 operator()(const Vec3& p) const {
    const Vec3 offset = p - origin_;
    return {dot(axes_[0], offset), dot(axes_[1], offset), dot(axes_[2], offset)};
  }
  static Vec3 barycentric(const Vec3& local) {
    return {1 - local[0] - local[1], local[0], local[1]};
  }
  /// How far a point lies beyond the side that faces each corner.
  Vec3 beyond(const Vec3& local) const {
    return {(local[0] + local[1] - 1) * altitudes_[0], -local[0] * altitudes_[1],
            -local[1] * altitudes_[2]};
  }
  /// How far it lies beside the triangle at least; zero if it lies over it.
  double beside(const Vec3& local) const {
    const Vec3 distances = beyond(local);
    return std::max(std::max(distances[0], distances[1]), std::max(distances[2], 0.0));
  }

 private:
  Vec3 origin_;
  Corners axes_{};
  Vec3 sides_;
  Vec3 altitudes_{};
  bool is_sound_;
};

}  // namespace whittle::internal
