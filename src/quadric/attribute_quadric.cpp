// SPDX-License-Identifier: GPL-3.0-or-later
#include "quadric/attribute_quadric.h"

#include <Eigen/Cholesky>

namespace whittle::internal {
namespace {

using Rows = Eigen::Matrix<double, Eigen::Dynamic, 4, Eigen::RowMajor>;

/// With S = LL', the factor L. A trace of damping keeps steep gradients from making S singular.
Eigen::LLT<Eigen::MatrixXd> factor_dense(const double* wedge, std::size_t attributes) {
  const auto m = static_cast<Eigen::Index>(attributes);
  Eigen::MatrixXd s = Eigen::Map<const Eigen::MatrixXd>(wedge + 1 + 4 * m, m, m);
  s.diagonal().array() += 1e-12 * wedge[0];
  return s.llt();
}

Eigen::Map<const Rows> rows_of(const double* wedge, std::size_t attributes) {
  return {wedge + 1, static_cast<Eigen::Index>(attributes), 4};
}

}  // namespace

void Attribute_quadric::add_face(const Face& face, Symmetric& position, double* wedge) const {
  const Vec3 n = cross(face.u, face.v);
  const double nn = dot(n, n);
  if (!(nn > least_squared_sine * dot(face.u, face.u) * dot(face.v, face.v))) return;
  const double face_area = 0.5 * std::sqrt(nn);
  wedge[0] += face_area;
  if (form_ == Form::dense) {
    add_dense_face(face, face_area, position, wedge);
    return;
  }
  const double inverse = 1 / nn;
  position.add_outer(n, face_area * inverse);
  // Each attribute is linear over the face, with the gradient g (Hoppe 1999, section 4).
  const Vec3 along_u = inverse * cross(face.v, n);
  const Vec3 along_v = inverse * cross(n, face.u);
  for (std::size_t j = 0; j < m_; ++j) {
    const Vec3 g = face.at_u[j] * along_u + face.at_v[j] * along_v;
    position.add_outer(g, face_area);
    for (std::size_t d = 0; d < 3; ++d) wedge[1 + 4 * j + d] += face_area * g[d];
  }
}

void Attribute_quadric::add_dense_face(const Face& face, double face_area, Symmetric& position,
                                       double* wedge) const {
  // The squared distance to the face's plane in 3 + m dimensions is I - e e' - f f', where e and
  // f are an orthonormal basis of that plane.
  const auto m = static_cast<Eigen::Index>(m_);
  Eigen::VectorXd e(3 + m);
  Eigen::VectorXd f(3 + m);
  std::copy_n(face.at_u, m_, std::copy(face.u.begin(), face.u.end(), e.data()));
  std::copy_n(face.at_v, m_, std::copy(face.v.begin(), face.v.end(), f.data()));
  e.normalize();
  f -= e.dot(f) * e;
  f.normalize();
  position.add_identity(face_area);
  position.add_outer({e[0], e[1], e[2]}, -face_area);
  position.add_outer({f[0], f[1], f[2]}, -face_area);
  double* s = wedge + 1 + 4 * m;
  for (Eigen::Index j = 0; j < m; ++j) {
    const auto projected = [&](Eigen::Index i) {
      return face_area * (e[3 + j] * e[i] + f[3 + j] * f[i]);
    };
    for (Eigen::Index d = 0; d < 3; ++d) wedge[1 + 4 * j + d] += projected(d);
    for (Eigen::Index i = 0; i < m; ++i) s[j * m + i] -= projected(3 + i);
    s[j * m + j] += face_area;
  }
}

double Attribute_quadric::row_times(const double* wedge, std::size_t j, const double* t) const {
  if (form_ == Form::sparse) return wedge[0] * t[j];
  const double* row = wedge + 1 + 4 * m_ + j * m_;
  double sum = 0;
  for (std::size_t i = 0; i < m_; ++i) sum += row[i] * t[i];
  return sum;
}

void Attribute_quadric::add_shifted(const double* wedge, const Vec3& x, const double* t,
                                    Quadric& position, double* sum) const {
  for (std::size_t i = 0; i < size(); ++i) sum[i] += wedge[i];
  for (std::size_t j = 0; j < m_; ++j) {
    const Vec3 g = gradient(wedge, j);
    const double rise = dot(g, x);
    const double st = row_times(wedge, j, t);
    position.b -= t[j] * g;
    position.c += t[j] * (st - 2 * (offset(wedge, j) + rise));
    sum[4 + 4 * j] += rise - st;
  }
}

double Attribute_quadric::value(const double* wedge, const Vec3& x, const double* t) const {
  double sum = 0;
  for (std::size_t j = 0; j < m_; ++j)
    sum += t[j] * (row_times(wedge, j, t) - 2 * (offset(wedge, j) + dot(gradient(wedge, j), x)));
  return sum;
}

void Attribute_quadric::eliminate(const double* wedge, Quadric& position) const {
  if (!(wedge[0] > 0)) return;
  if (form_ == Form::sparse) {
    const double weight = -1 / wedge[0];
    for (std::size_t j = 0; j < m_; ++j)
      position.add_squared(gradient(wedge, j), offset(wedge, j), weight);
    return;
  }
  const Rows rows = factor_dense(wedge, m_).matrixL().solve(rows_of(wedge, m_));
  for (Eigen::Index j = 0; j < rows.rows(); ++j)
    position.add_squared({rows(j, 0), rows(j, 1), rows(j, 2)}, rows(j, 3), -1);
}

void Attribute_quadric::solve(const double* wedge, const Vec3& x, double* t) const {
  if (!(wedge[0] > 0)) {
    std::fill_n(t, m_, 0.0);
    return;
  }
  const double scale = form_ == Form::sparse ? 1 / wedge[0] : 1;
  for (std::size_t j = 0; j < m_; ++j)
    t[j] = scale * (dot(gradient(wedge, j), x) + offset(wedge, j));
  if (form_ == Form::dense) {
    Eigen::Map<Eigen::VectorXd> values(t, static_cast<Eigen::Index>(m_));
    values = factor_dense(wedge, m_).solve(Eigen::VectorXd(values));
  }
}

double Attribute_quadric::excess(const double* wedge, const double* change) const {
  double sum = 0;
  for (std::size_t j = 0; j < m_; ++j) sum += change[j] * row_times(wedge, j, change);
  return sum;
}

}  // namespace whittle::internal
