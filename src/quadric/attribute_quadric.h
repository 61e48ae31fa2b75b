// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

#include "quadric/quadric.h"

namespace whittle::internal {

/// A face whose angle has a lesser squared sine has no gradient that could be trusted.
constexpr double least_squared_sine = 1e-24;

/// The part of a quadric that involves a wedge's m attributes t:
///
///     t'St - 2 t'(Gx + D)
///
/// The terms in the position x alone go to a `Quadric` that the vertex's wedges share. Both x and t
/// are measured from the wedge's own values, so that nothing large cancels.
///
/// In Hoppe's sparse form S is the area times the identity, which makes 10 + 1 + 4m coefficients
/// and lets t be eliminated in O(m). In Garland and Heckbert's dense form S is a full matrix.
/// This class holds the arithmetic; the coefficients are `size()` doubles that the caller owns.
class Attribute_quadric {
 public:
  enum class Form { sparse, dense };

  Attribute_quadric(Form form, std::size_t attributes) : form_(form), m_(attributes) {}

  bool is_dense() const { return form_ == Form::dense; }
  std::size_t attributes() const { return m_; }
  std::size_t size() const { return 1 + 4 * m_ + (form_ == Form::dense ? m_ * m_ : 0); }
  static double area(const double* wedge) { return wedge[0]; }

  /// A face with one corner at the origin.
  struct Face {
    Vec3 u;
    Vec3 v;
    /// The attributes at the ends of `u` and `v`.
    const double* at_u;
    const double* at_v;
  };

  /// Adds the face's whole quadric, geometry included, weighted by its area.
  void add_face(const Face& face, Symmetric& position, double* wedge) const;

  /// Adds `wedge` to `sum`, whose origin lies at (`x`, `t`) as `wedge` sees it. `position` is the
  /// shared part, already seen from that origin.
  void add_shifted(const double* wedge, const Vec3& x, const double* t, Quadric& position,
                   double* sum) const;

  /// The value at (`x`, `t`).
  double value(const double* wedge, const Vec3& x, const double* t) const;

  /// Leaves in `position` the least error that any attributes reach at each x.
  void eliminate(const double* wedge, Quadric& position) const;

  /// The attributes of least error at `x`.
  void solve(const double* wedge, const Vec3& x, double* t) const;

  /// What it costs to move the attributes by `change` from their best values.
  double excess(const double* wedge, const double* change) const;

 private:
  static Vec3 gradient(const double* wedge, std::size_t j) {
    return {wedge[1 + 4 * j], wedge[2 + 4 * j], wedge[3 + 4 * j]};
  }
  static double offset(const double* wedge, std::size_t j) { return wedge[4 + 4 * j]; }
  /// Row j of S, times `t`.
  double row_times(const double* wedge, std::size_t j, const double* t) const;
  void add_dense_face(const Face& face, double face_area, Symmetric& position, double* wedge) const;

  Form form_;
  std::size_t m_;
};

}  // namespace whittle::internal
