// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/primitive.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "geometry/ear_clipping.h"

namespace whittle::internal {
namespace {

using Vector = Eigen::Vector3d;
using Matrix = Eigen::Matrix3d;

Vector to_eigen(const Vec3& v) { return {v[0], v[1], v[2]}; }
Vec3 from_eigen(const Vector& v) { return {v[0], v[1], v[2]}; }

Vec3 weakest_direction(const Matrix& m) {
  return from_eigen(Eigen::SelfAdjointEigenSolver<Matrix>(m).eigenvectors().col(0));
}

Vec3 mean_of(const std::vector<Vec3>& points) {
  Vec3 sum{};
  for (const Vec3& p : points) sum += p - points[0];
  return points[0] + (1 / static_cast<double>(points.size())) * sum;
}

/// The normal through a face's circumcentre. If two corners lie on one circle around an axis, it
/// meets that axis.
struct Normal_line {
  Vec3 point;
  Vec3 normal;
  double weight;
};

std::vector<Normal_line> normal_lines(const std::vector<Corners>& faces, const Vec3& origin) {
  std::vector<Normal_line> lines;
  for (const Corners& t : faces) {
    const Vec3 u = t[1] - t[0];
    const Vec3 v = t[2] - t[0];
    const Vec3 n = cross(u, v);
    if (!(roundness(t) > 1e-5)) continue;
    const Vec3 to_center = (0.5 / dot(n, n)) * cross(dot(u, u) * v - dot(v, v) * u, n);
    // A face with a flat angle has a far circumcentre, and a normal that says little.
    lines.push_back(
        {t[0] - origin + to_center, normalized(n),
         length(n) * std::pow(std::min(1.0, 0.6 * longest_side(t) / length(to_center)), 4)});
  }
  return lines;
}

/// The direction of the line that all of them meet best (Pottmann and Randrup 1998).
Vec3 axis_of_revolution(const std::vector<Normal_line>& lines) {
  Matrix normals = Matrix::Zero();
  Matrix mixed = Matrix::Zero();
  Matrix moments = Matrix::Zero();
  for (const Normal_line& line : lines) {
    const Vector n = to_eigen(line.normal);
    const Vector m = to_eigen(cross(line.point, line.normal));
    normals += line.weight * n * n.transpose();
    mixed += line.weight * n * m.transpose();
    moments += line.weight * m * m.transpose();
  }
  return weakest_direction(moments - mixed.transpose() * normals.ldlt().solve(mixed));
}

/// A point of that line, given its direction.
Vec3 point_of_axis(const std::vector<Normal_line>& lines, const Vec3& axis) {
  Matrix matrix = Matrix::Zero();
  Vector right = Vector::Zero();
  for (const Normal_line& line : lines) {
    const Vector across = to_eigen(cross(axis, line.normal));
    matrix += line.weight * across * across.transpose();
    right += line.weight * across.dot(to_eigen(line.point)) * across;
  }
  return from_eigen(
      (matrix + matrix.trace() * to_eigen(axis) * to_eigen(axis).transpose()).ldlt().solve(right));
}

Primitive guess_sphere(const std::vector<Vec3>& points, const Vec3& mean) {
  Matrix matrix = Matrix::Zero();
  Vector right = Vector::Zero();
  for (const Vec3& p : points) {
    const Vector x = to_eigen(p - mean);
    matrix += x * x.transpose();
    right += 0.5 * x.squaredNorm() * x;
  }
  const Vec3 center = mean + from_eigen(matrix.ldlt().solve(right));
  return {Surface_kind::sphere, center, {0, 0, 1}, length(points[0] - center)};
}

/// Gives a cone or a torus, whose axis is known, the line or the circle of the points' profile.
void fit_profile(Primitive& primitive, const std::vector<Vec3>& points) {
  std::vector<Vec2> profile;
  Vec2 mean{};
  for (const Vec3& p : points) {
    const Vec2& own = profile.emplace_back(primitive.profile(p));
    for (std::size_t d = 0; d < 2; ++d) mean[d] += own[d] / static_cast<double>(points.size());
  }
  if (primitive.kind == Surface_kind::torus) {
    const Vec3 circle = fit_circle(profile);
    mean = {circle[0], circle[1]};
    primitive.minor_radius = circle[2];
  } else {
    double mixed = 0;
    double difference = 0;
    for (const Vec2& own : profile) {
      mixed += 2 * (own[0] - mean[0]) * (own[1] - mean[1]);
      difference += square(own[1] - mean[1]) - square(own[0] - mean[0]);
    }
    primitive.slope = 0.5 * std::atan2(mixed, difference);
  }
  primitive.radius = mean[0];
  primitive.origin += mean[1] * primitive.axis;
}

}  // namespace

Primitive::Offset Primitive::offset(const Vec3& p) const {
  if (kind == Surface_kind::plane) return {dot(p - origin, axis), axis};
  if (kind == Surface_kind::sphere) return {length(p - origin) - radius, normalized(p - origin)};
  const auto [from_axis, height] = profile(p);
  const Vec3 outward = normalized(radial(p));
  if (kind == Surface_kind::cylinder) return {from_axis - radius, outward};
  if (kind == Surface_kind::cone)
    return {(from_axis - radius) * std::cos(slope) - height * std::sin(slope),
            std::cos(slope) * outward - std::sin(slope) * axis};
  const Vec3 from_middle = (from_axis - radius) * outward + height * axis;
  return {length(from_middle) - minor_radius, normalized(from_middle)};
}

Vec3 fit_circle(const std::vector<Vec2>& points) {
  Matrix matrix = Matrix::Zero();
  Vector right = Vector::Zero();
  for (const Vec2& p : points) {
    const Vector row{p[0] - points[0][0], p[1] - points[0][1], 1};
    matrix += row * row.transpose();
    right += 0.5 * (square(row[0]) + square(row[1])) * row;
  }
  const Vector x = matrix.ldlt().solve(right);
  return {points[0][0] + x[0], points[0][1] + x[1],
          std::sqrt(std::max(0.0, square(x[0]) + square(x[1]) + 2 * x[2]))};
}

std::optional<Primitive> guess_primitive(Surface_kind kind, const Fit_data& data,
                                         const Primitive* around) {
  const Vec3 mean = mean_of(data.points);
  const std::vector<Normal_line> lines = normal_lines(data.faces, mean);
  if (lines.empty()) return std::nullopt;
  if (kind == Surface_kind::sphere) return guess_sphere(data.points, mean);
  Vec3 sum{};
  double total = 0;
  Matrix products = Matrix::Zero();
  for (const Normal_line& line : lines) {
    sum += line.weight * line.normal;
    total += line.weight;
    products += line.weight * to_eigen(line.normal) * to_eigen(line.normal).transpose();
  }
  // The normals of a whole bore can cancel exactly, and every point lies on a plane without a
  // normal.
  if (kind == Surface_kind::plane)
    return Primitive{kind, mean, length(sum) > 1e-9 * total ? normalized(sum) : lines[0].normal};
  if (kind == Surface_kind::cylinder) {
    const Plane_frame frame(mean, weakest_direction(products));
    std::vector<Vec2> section(data.points.size());
    std::transform(data.points.begin(), data.points.end(), section.begin(), frame);
    const Vec3 circle = fit_circle(section);
    return Primitive{kind, mean + circle[0] * frame.x + circle[1] * frame.y, frame.normal,
                     circle[2]};
  }
  Primitive primitive{kind};
  if (around != nullptr) {
    primitive = {kind, around->origin, around->axis};
  } else {
    primitive.axis =
        kind == Surface_kind::torus
            ? axis_of_revolution(lines)
            : weakest_direction(products - to_eigen(sum) * to_eigen(sum).transpose() / total);
    primitive.origin = mean + point_of_axis(lines, primitive.axis);
  }
  fit_profile(primitive, data.points);
  return primitive;
}

// Gauss-Newton on a shift, a turn and two numbers of shape. A little damping settles those that a
// kind lacks.
double refine_primitive(Primitive& primitive, const std::vector<Vec3>& points) {
  using Step = Eigen::Matrix<double, 8, 1>;
  constexpr int most_steps = 16;
  double size = 0;
  for (const Vec3& p : points) size = std::max(size, length(p - primitive.origin));
  Primitive trial = primitive;
  double least = infinity;
  double largest = infinity;
  for (int step = 0, setbacks = 0; step < most_steps && setbacks < 3; ++step) {
    Eigen::Matrix<double, 8, 8> matrix =
        1e-13 * static_cast<double>(points.size()) * Eigen::Matrix<double, 8, 8>::Identity();
    Step right = Step::Zero();
    double error = 0;
    double farthest = 0;
    for (const Vec3& p : points) {
      const auto [distance, normal] = trial.offset(p);
      const Vec3 turn = (1 / size) * cross(p - trial.origin, normal);
      Step row;
      row << normal[0], normal[1], normal[2], turn[0], turn[1], turn[2], 0, 0;
      if (trial.kind != Surface_kind::plane)
        row[6] = trial.kind == Surface_kind::sphere ? 1 : dot(normal, normalized(trial.radial(p)));
      if (trial.kind == Surface_kind::torus) row[7] = 1;
      if (trial.kind == Surface_kind::cone)
        row[7] = ((trial.profile(p)[0] - trial.radius) * std::sin(trial.slope) +
                  trial.profile(p)[1] * std::cos(trial.slope)) /
                 size;
      matrix += row * row.transpose();
      right += distance * row;
      error += square(distance);
      farthest = std::max(farthest, std::abs(distance));
    }
    if (!std::isfinite(error)) break;
    const bool has_settled = error > 0.8 * least && error < 1.2 * least;
    if (error < least) {
      primitive = trial;
      least = error;
      largest = farthest;
    } else {
      ++setbacks;
    }
    if (has_settled || error == 0) break;
    const Step x = matrix.ldlt().solve(right);
    trial.origin += Vec3{x[0], x[1], x[2]};
    trial.axis = normalized(trial.axis + (1 / size) * cross({x[3], x[4], x[5]}, trial.axis));
    trial.radius += x[6];
    if (trial.kind == Surface_kind::torus) trial.minor_radius += x[7];
    if (trial.kind == Surface_kind::cone) trial.slope += x[7] / size;
  }
  return largest;
}

}  // namespace whittle::internal
