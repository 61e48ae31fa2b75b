// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/internal/quadric_arithmetic.h"

#include <cstring>

#include "quadric/attribute_quadric.h"

namespace whittle::internal {
namespace {

/// The start of the numbers. The origin's attributes follow, and then the wedge's coefficients.
struct Head {
  Vec3 origin;
  Quadric position;
  Plane volume;
  /// Zero only for the empty sum, which has no origin yet.
  double weight;
};
constexpr std::size_t head_size = sizeof(Head) / sizeof(double);
static_assert(Quadric_arithmetic::size(0) == head_size + 1);

using Attribute_row = std::array<double, Quadric_arithmetic::most_attributes>;

Head head_of(const double* quadric) {
  Head head;
  std::memcpy(&head, quadric, sizeof head);
  return head;
}

Vec3 position_in(const double* vertex) { return {vertex[0], vertex[1], vertex[2]}; }

Attribute_row difference(const double* to, const double* from, std::size_t m) {
  Attribute_row row;
  for (std::size_t j = 0; j < m; ++j) row[j] = to[j] - from[j];
  return row;
}

}  // namespace

void Quadric_arithmetic::set_triangle(const std::array<const double*, 3>& corners,
                                      double* quadric) const {
  Head head{};
  head.origin = position_in(corners[0]);
  const Vec3 u = position_in(corners[1]) - head.origin;
  const Vec3 v = position_in(corners[2]) - head.origin;
  head.volume.normal = 0.5 * cross(u, v);
  head.weight = length(head.volume.normal);
  if (!(head.weight > 0)) return;
  const Attribute_row at_u = difference(corners[1] + 3, corners[0] + 3, m);
  const Attribute_row at_v = difference(corners[2] + 3, corners[0] + 3, m);
  Attribute_quadric(Attribute_quadric::Form::sparse, m)
      .add_face({u, v, at_u.data(), at_v.data()}, head.position.a, quadric + head_size + m);
  std::copy_n(corners[0] + 3, m, quadric + head_size);
  std::memcpy(quadric, &head, sizeof head);
}

void Quadric_arithmetic::set_plane(const Position& point, const Position& normal, double weight,
                                   double* quadric) {
  assert(weight >= 0);
  Head head{point, {}, {}, weight};
  head.position.add_squared(normalized(normal), 0, weight);
  std::memcpy(quadric, &head, sizeof head);
}

void Quadric_arithmetic::add(const double* other, double* sum) const {
  const Head theirs = head_of(other);
  Head head = head_of(sum);
  if (head.weight == 0) head.origin = theirs.origin;
  double* wedge = sum + head_size + m;
  if (Attribute_quadric::area(wedge) == 0) std::copy_n(other + head_size, m, sum + head_size);
  const Vec3 shift = head.origin - theirs.origin;
  Quadric position = theirs.position.translated_to(shift);
  Attribute_quadric(Attribute_quadric::Form::sparse, m)
      .add_shifted(other + head_size + m, shift,
                   difference(sum + head_size, other + head_size, m).data(), position, wedge);
  head.position.add(position);
  head.volume.normal += theirs.volume.normal;
  head.volume.offset += theirs.volume.offset - dot(theirs.volume.normal, shift);
  head.weight += theirs.weight;
  std::memcpy(sum, &head, sizeof head);
}

double Quadric_arithmetic::value(const double* quadric, const double* vertex) const {
  const Head head = head_of(quadric);
  const Vec3 x = position_in(vertex) - head.origin;
  const double of_attributes =
      Attribute_quadric(Attribute_quadric::Form::sparse, m)
          .value(quadric + head_size + m, x, difference(vertex + 3, quadric + head_size, m).data());
  return std::max(0.0, head.position(x) + of_attributes);
}

void Quadric_arithmetic::minimize(const double* quadric, const Position& near, bool preserve_volume,
                                  double* vertex) const {
  // Far above rounding, and far below any curvature that matters.
  constexpr double pull = 1e-8;
  constexpr double least_net_normal = 1e-6;
  const Attribute_quadric attributes(Attribute_quadric::Form::sparse, m);
  const double* wedge = quadric + head_size + m;
  Head head = head_of(quadric);
  attributes.eliminate(wedge, head.position);
  const bool constrained = preserve_volume && length(head.volume.normal) >
                                                  least_net_normal * Attribute_quadric::area(wedge);
  const Vec3 x = internal::minimize(head.position, near - head.origin, pull * head.weight,
                                    constrained ? &head.volume : nullptr)
                     .value_or(near - head.origin);
  for (std::size_t d = 0; d < 3; ++d) vertex[d] = head.origin[d] + x[d];
  if (Attribute_quadric::area(wedge) > 0) attributes.solve(wedge, x, vertex + 3);
  for (std::size_t j = 0; j < m; ++j) vertex[3 + j] += quadric[head_size + j];
}

}  // namespace whittle::internal
