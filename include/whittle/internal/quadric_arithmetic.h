// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The compiled side of `Error_quadric`, on `size(m)` numbers that start as zeros. A vertex is a
/// position and then m attributes.
struct Quadric_arithmetic {
  static constexpr std::size_t size(std::size_t m) { return 19 + 5 * m; }
  static constexpr std::size_t most_attributes = 32;

  std::size_t m;

  void set_triangle(const std::array<const double*, 3>& corners, double* quadric) const;
  static void set_plane(const Position& point, const Position& normal, double weight,
                        double* quadric);
  void add(const double* other, double* sum) const;
  double value(const double* quadric, const double* vertex) const;
  void minimize(const double* quadric, const Position& near, bool preserve_volume,
                double* vertex) const;
};

}  // namespace whittle::internal
