// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/quadric_arithmetic.h"

namespace whittle {
/// \addtogroup blocks
/// @{

/// Hoppe's (1999) quadric: a sum of squared distances from planes and of squared deviations of
/// attributes, over a position and `attribute_count` numbers.
///
/// Attributes count as lengths, so scale them by their weights first. It keeps its precision far
/// from the origin.
template <std::size_t attribute_count = 0>
class Error_quadric {
  static_assert(attribute_count <= internal::Quadric_arithmetic::most_attributes);
  static constexpr internal::Quadric_arithmetic arithmetic{attribute_count};

 public:
  /// A position, and then the attributes.
  using Vertex = std::array<double, 3 + attribute_count>;

  /// Zero everywhere.
  Error_quadric() = default;

  /// The error against a triangle's plane and its linear attributes, times its area.
  static Error_quadric of_triangle(const Vertex& a, const Vertex& b, const Vertex& c) {
    Error_quadric quadric;
    arithmetic.set_triangle({a.data(), b.data(), c.data()}, quadric.numbers_.data());
    return quadric;
  }

  /// `weight` times the squared distance from a plane. The normal may have any length.
  static Error_quadric of_plane(const Position& point, const Position& normal, double weight) {
    Error_quadric quadric;
    internal::Quadric_arithmetic::set_plane(point, normal, weight, quadric.numbers_.data());
    return quadric;
  }

  Error_quadric& operator+=(const Error_quadric& other) {
    arithmetic.add(other.numbers_.data(), numbers_.data());
    return *this;
  }
  friend Error_quadric operator+(Error_quadric a, const Error_quadric& b) { return a += b; }

  double operator()(const Vertex& vertex) const {
    return arithmetic.value(numbers_.data(), vertex.data());
  }

  /// The vertex of least error. Where that leaves a direction free, it stays by `near`.
  Vertex minimum(const Position& near) const { return minimize(near, false); }

  /// The same, among the positions at which a fan to the outline of the triangles encloses the same
  /// volume as they do (Hoppe 1999, section 6.2). If their normals cancel, there is no such
  /// constraint.
  Vertex minimum_keeping_volume(const Position& near) const { return minimize(near, true); }

 private:
  Vertex minimize(const Position& near, bool preserve_volume) const {
    Vertex vertex{};
    arithmetic.minimize(numbers_.data(), near, preserve_volume, vertex.data());
    return vertex;
  }

  std::array<double, internal::Quadric_arithmetic::size(attribute_count)> numbers_{};
};

/// @}
}  // namespace whittle
