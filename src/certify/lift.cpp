// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/lift.h"

#include "mesh/attribute_table.h"
#include "support/few.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A face's mapping counts as stretched by at most this many times the mean. A palette or a
/// gradient strip has no area, and would otherwise make rounding noise a slide.
constexpr double most_stretch = 100;

/// The form that turns a step in (u, v) into its squared length on the face: the inverse of the
/// Gram matrix of their gradients, as its entries for uu, uv and vv.
Vec3 slide_form(const Corners& t, const std::array<const double*, 3>& uv, double mean_unit) {
  const Vec3 n = area_normal(t);
  const double inverse = dot(n, n) > 0 ? 1 / dot(n, n) : 0;
  std::array<Vec3, 2> gradients{};
  for (std::size_t j = 0; j < 2; ++j)
    gradients[j] = inverse * ((uv[1][j] - uv[0][j]) * cross(t[2] - t[0], n) +
                              (uv[2][j] - uv[0][j]) * cross(n, t[1] - t[0]));
  const double floor = 1 / square(most_stretch * mean_unit);
  const Vec2 squares{squared_length(gradients[0]), squared_length(gradients[1])};
  const double determinant =
      squared_length(cross(gradients[0], gradients[1])) + floor * (squares[0] + squares[1] + floor);
  return (1 / determinant) *
         Vec3{squares[1] + floor, -2 * dot(gradients[0], gradients[1]), squares[0] + floor};
}

}  // namespace

double stored_levels(const Attribute& attribute) {
  if (attribute.kind != Attribute_kind::color) return 0;
  return attribute.type == Scalar_type::uint8    ? 255
         : attribute.type == Scalar_type::uint16 ? 65535
                                                 : 0;
}

Lift::Lift(const Wedge_mesh& original, const Likeness& likeness)
    : original_(original), poses_(likeness.poses), width_(3 * poses_.count) {
  std::vector<std::size_t> columns{0};
  for (const Attribute& attribute : original.attributes)
    columns.push_back(columns.back() + attribute.width);
  for (const Likeness::Held_attribute& held : likeness.attributes) {
    const Attribute& attribute = original.attributes[held.number];
    held_.push_back({held, attribute.kind, attribute.width, columns[held.number], width_,
                     stored_levels(attribute)});
    width_ += attribute.width;
  }
  if (empty()) return;
  std::vector<Index> vertex_of(row_count(original.attributes[0]));
  for (std::size_t corner = 0; corner < 3 * original.wedges.size(); ++corner)
    vertex_of[original.wedges[corner / 3][corner % 3]] = original.triangles[corner / 3][corner % 3];
  original_corners_.resize(vertex_of.size() * width_);
  for_each_chunk(vertex_of.size(), 1024, [&](std::size_t begin, std::size_t end) {
    std::vector<double> row(columns.back());
    for (std::size_t w = begin; w < end; ++w) {
      for (std::size_t i = 0; i < original.attributes.size(); ++i)
        std::copy_n(row_of(original.attributes[i], w), original.attributes[i].width,
                    &row[columns[i]]);
      lift_corner(original.positions[vertex_of[w]], row.data(), &original_corners_[w * width_]);
    }
  });
}

void Lift::lift_corner(const Vec3& position, const double* row, double* corner) const {
  if (has_poses()) {
    boost::container::small_vector<Vec3, 32> posed(poses_.count);
    poses_.place(position, row, posed.data());
    for (std::size_t k = 0; k < posed.size(); ++k) std::copy_n(posed[k].data(), 3, corner + 3 * k);
  }
  for (const Held& held : held_) {
    for (std::size_t j = 0; j < held.width; ++j) {
      const double value = row[held.column + j];
      corner[held.offset + j] =
          held.levels > 0 ? std::round(value * held.levels) / held.levels : value;
    }
  }
}

void Lift::lift_face(const Corners& corners, const Corner_rows& rows, double* face) const {
  for (std::size_t k = 0; k < 3; ++k) lift_corner(corners[k], rows[k], face + k * width_);
  for (std::size_t i = 0; i < held_.size(); ++i) {
    const Held& held = held_[i];
    if (held.kind != Attribute_kind::texcoord) continue;
    const double* uv = face + held.offset;
    const Vec3 form = square(held.weight) * slide_form(corners, {uv, uv + width_, uv + 2 * width_},
                                                       held.scale / held.weight);
    std::copy_n(form.data(), 3, face + 3 * (width_ + i));
  }
}

Lift::Difference Lift::difference(Index original, const Vec3& at, const double* face,
                                  const Vec3& there) const {
  return {{corner_of(original, 0), corner_of(original, 1), corner_of(original, 2)},
          {face, face + width_, face + 2 * width_},
          at,
          there};
}

double Lift::gap_in_poses(Index original, const Vec3& at, const double* face,
                          const Vec3& there) const {
  if (!has_poses()) return 0;
  const Difference gap = difference(original, at, face, there);
  double most = 0;
  for (std::size_t j = 0; j < 3 * poses_.count; j += 3)
    most = std::max(most, square(gap(j)) + square(gap(j + 1)) + square(gap(j + 2)));
  return most;
}

double Lift::length_in_poses(const double* face, const Vec3& step) const {
  const auto along = [&](std::size_t j) {
    return step[1] * (face[width_ + j] - face[j]) + step[2] * (face[2 * width_ + j] - face[j]);
  };
  double most = 0;
  for (std::size_t j = 0; j < 3 * poses_.count; j += 3)
    most = std::max(most, squared_length({along(j), along(j + 1), along(j + 2)}));
  return most;
}

double Lift::gap_in(std::size_t held, Index original, const Vec3& at, const double* face,
                    const Vec3& there, bool in_one_chart) const {
  const Held& own = held_[held];
  const Difference gap = difference(original, at, face, there);
  if (own.kind == Attribute_kind::label) return 0;
  if (own.kind == Attribute_kind::texcoord) {
    const double* form = face + 3 * (width_ + held);
    const Vec2 d{gap(own.offset), gap(own.offset + 1)};
    return in_one_chart ? form[0] * d[0] * d[0] + form[1] * d[0] * d[1] + form[2] * d[1] * d[1] : 0;
  }
  double sum = 0;
  for (std::size_t j = 0; j < own.width; ++j) sum += square(gap(own.offset + j));
  return square(own.scale) * sum;
}

double Lift::gap_in_values(Index original, const Vec3& at, const double* face, const Vec3& there,
                           bool in_one_chart) const {
  double most = 0;
  for (std::size_t i = 0; i < held_.size(); ++i)
    most = std::max(most, gap_in(i, original, at, face, there, in_one_chart));
  return most;
}

bool Lift::has_labels_of(Index original, const double* face) const {
  for (const Held& held : held_) {
    for (std::size_t j = held.offset;
         held.kind == Attribute_kind::label && j < held.offset + held.width; ++j) {
      if (set_of_labels({face[j], face[width_ + j], face[2 * width_ + j]}) !=
          set_of_labels(
              {corner_of(original, 0)[j], corner_of(original, 1)[j], corner_of(original, 2)[j]}))
        return false;
    }
  }
  return true;
}

}  // namespace whittle::internal
