// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "geometry/vec3.h"

namespace whittle::internal {

/// A symmetric 3 x 3 matrix.
struct Symmetric {
  double xx, xy, xz, yy, yz, zz;

  /// Adds `weight` v v'.
  void add_outer(const Vec3& v, double weight) {
    const Vec3 w = weight * v;
    xx += w[0] * v[0];
    xy += w[0] * v[1];
    xz += w[0] * v[2];
    yy += w[1] * v[1];
    yz += w[1] * v[2];
    zz += w[2] * v[2];
  }
  void add_identity(double weight) {
    xx += weight;
    yy += weight;
    zz += weight;
  }
  void add(const Symmetric& m) {
    xx += m.xx;
    xy += m.xy;
    xz += m.xz;
    yy += m.yy;
    yz += m.yz;
    zz += m.zz;
  }
  void add(const Symmetric& m, double weight) {
    add({weight * m.xx, weight * m.xy, weight * m.xz, weight * m.yy, weight * m.yz, weight * m.zz});
  }
  Vec3 times(const Vec3& v) const {
    return {xx * v[0] + xy * v[1] + xz * v[2], xy * v[0] + yy * v[1] + yz * v[2],
            xz * v[0] + yz * v[1] + zz * v[2]};
  }
  /// v' M v.
  double form(const Vec3& v) const {
    return xx * (v[0] * v[0]) + yy * (v[1] * v[1]) + zz * (v[2] * v[2]) +
           2 * (xy * (v[0] * v[1]) + xz * (v[0] * v[2]) + yz * (v[1] * v[2]));
  }
  double trace() const { return xx + yy + zz; }
};

/// The LDL' factors of a positive definite matrix. Unlike cofactors, they leave their rounding
/// error in the weak directions, where it does not lift a vertex off a flat surface.
class Ldlt {
 public:
  explicit Ldlt(const Symmetric& m) {
    const double least_pivot = 1e-13 * m.trace();
    inverse_[0] = 1 / m.xx;
    yx_ = m.xy * inverse_[0];
    zx_ = m.xz * inverse_[0];
    const double second = m.yy - yx_ * m.xy;
    const double rest = m.yz - zx_ * m.xy;
    inverse_[1] = 1 / second;
    zy_ = rest * inverse_[1];
    const double third = m.zz - zx_ * m.xz - zy_ * rest;
    inverse_[2] = 1 / third;
    regular_ = m.xx > least_pivot && second > least_pivot && third > least_pivot;
  }

  bool regular() const { return regular_; }

  Vec3 solve(const Vec3& r) const {
    assert(regular_);
    const double ry = r[1] - yx_ * r[0];
    const double z = (r[2] - zx_ * r[0] - zy_ * ry) * inverse_[2];
    const double y = ry * inverse_[1] - zy_ * z;
    return {r[0] * inverse_[0] - yx_ * y - zx_ * z, y, z};
  }

 private:
  Vec3 inverse_{};
  double yx_, zx_, zy_;
  bool regular_;
};

/// The points x with `normal` . x = `offset`.
struct Plane {
  Vec3 normal;
  double offset;
};

/// The function x'Ax + 2b'x + c of a position.
struct Quadric {
  Symmetric a;
  Vec3 b;
  double c;

  double operator()(const Vec3& x) const { return dot(x, a.times(x) + 2 * b) + c; }

  /// Adds `weight` (g . x + d)^2.
  void add_squared(const Vec3& g, double d, double weight) {
    a.add_outer(g, weight);
    b += (weight * d) * g;
    c += weight * d * d;
  }
  void add(const Quadric& q) {
    a.add(q.a);
    b += q.b;
    c += q.c;
  }
  void add(const Quadric& q, double weight) {
    a.add(q.a, weight);
    b += weight * q.b;
    c += weight * q.c;
  }
  /// The same function, with x measured from `origin`.
  Quadric translated_to(const Vec3& origin) const {
    const Vec3 slope = a.times(origin) + b;
    return {a, slope, dot(origin, slope + b) + c};
  }
};

/// Where `q` + `pull` |x - `anchor`|^2 is least, on `plane` if there is one (Hoppe 1999, section
/// 6.2). Empty if the system is singular.
inline std::optional<Vec3> minimize(const Quadric& q, const Vec3& anchor, double pull,
                                    const Plane* plane) {
  Symmetric m = q.a;
  m.add_identity(pull);
  const Ldlt factors(m);
  if (!factors.regular()) return std::nullopt;
  const Vec3 x = factors.solve(pull * anchor - q.b);
  if (plane == nullptr) return x;
  const Vec3 direction = factors.solve(plane->normal);
  return x + ((plane->offset - dot(plane->normal, x)) / dot(plane->normal, direction)) * direction;
}

}  // namespace whittle::internal
