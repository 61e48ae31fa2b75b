// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "geometry/triangle.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Space as cubic cells, each solid or empty. The outermost stay empty.
class Voxel_grid {
 public:
  using Cell = std::array<std::size_t, 3>;

  /// Empty, and `margin` cells wider than `box` on every side, besides the outermost.
  Voxel_grid(const Box& box, double cell_size, double margin);

  double cell_size() const { return cell_size_; }
  const Cell& counts() const { return counts_; }
  std::size_t size() const { return solid_.size(); }
  std::size_t number(const Cell& cell) const {
    return (cell[2] * counts_[1] + cell[1]) * counts_[0] + cell[0];
  }
  Cell cell(std::size_t number) const {
    return {number % counts_[0], number / counts_[0] % counts_[1],
            number / counts_[0] / counts_[1]};
  }
  /// From the number of a cell to that of the next along each axis.
  Cell strides() const { return {1, counts_[0], counts_[0] * counts_[1]}; }
  Vec3 center(const Cell& cell) const {
    return origin_ + cell_size_ * Vec3{static_cast<double>(cell[0]), static_cast<double>(cell[1]),
                                       static_cast<double>(cell[2])};
  }
  /// The lowest and the highest of the cells whose centres are in the box.
  std::array<Cell, 2> cells_in(const Box& box) const;

  bool is_solid(std::size_t number) const { return solid_[number] != 0; }
  /// Different cells may be filled at the same time.
  void fill(std::size_t number) { solid_[number] = 1; }

  /// Fills the cells whose centres are within `reach` cells of a face. With half a cell, no step
  /// between empty neighbours crosses a face.
  void fill_near(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
                 double reach);
  /// Fills all that a ball of `radius` cells cannot sweep on its way in from outside: a closing,
  /// which also fills cavities.
  /// \pre The margin is wider than the radius, beyond the solid cells.
  void close(double radius);

 private:
  void fill_near(const Corners& face, double reach, const std::array<Cell, 2>& range);
  /// For each cell, whether it is within `radius` cells of a marked one.
  std::vector<std::uint8_t> dilated(const std::vector<std::uint8_t>& marked, double radius) const;
  /// The cells that steps from outside reach without entering a blocked one.
  std::vector<std::uint8_t> flooded(const std::vector<std::uint8_t>& blocked) const;

  double cell_size_;
  Vec3 origin_{};
  Cell counts_{};
  std::vector<std::uint8_t> solid_;
};

}  // namespace whittle::internal
