// SPDX-License-Identifier: GPL-3.0-or-later
#include "visibility/voxel_grid.h"

#include "support/parallel.h"

namespace whittle::internal {

Voxel_grid::Voxel_grid(const Box& box, double cell_size, double margin) : cell_size_(cell_size) {
  assert(cell_size > 0);
  for (std::size_t d = 0; d < 3; ++d) {
    counts_[d] = static_cast<std::size_t>(box.size()[d] / cell_size + 2 * margin) + 4;
    // Off the middle, so that the planes of a symmetric part do not lie between two layers.
    origin_[d] = box.center()[d] - (0.5 * static_cast<double>(counts_[d] - 1) + 0.13) * cell_size;
  }
  solid_.resize(counts_[0] * counts_[1] * counts_[2]);
}

std::array<Voxel_grid::Cell, 2> Voxel_grid::cells_in(const Box& box) const {
  std::array<Cell, 2> range{};
  for (std::size_t d = 0; d < 3; ++d) {
    const auto last = static_cast<double>(counts_[d] - 1);
    range[0][d] = static_cast<std::size_t>(
        std::clamp(std::ceil((box.low[d] - origin_[d]) / cell_size_), 0.0, last));
    range[1][d] =
        static_cast<std::size_t>(std::clamp((box.high[d] - origin_[d]) / cell_size_, 0.0, last));
  }
  return range;
}

// A range is halved until it is far from the face, so a large face costs its area and not its box.
void Voxel_grid::fill_near(const Corners& face, double reach, const std::array<Cell, 2>& range) {
  const Vec3 low = center(range[0]);
  const Vec3 half = 0.5 * (center(range[1]) - low);
  const bool is_one = range[0] == range[1];
  if ((is_one && is_solid(number(range[0]))) ||
      project(low + half, face).squared_distance > square(reach + length(half)))
    return;
  if (is_one) return fill(number(range[0]));
  const auto axis =
      static_cast<std::size_t>(std::max_element(half.begin(), half.end()) - half.begin());
  std::array<Cell, 2> lower = range;
  std::array<Cell, 2> upper = range;
  lower[1][axis] = (range[0][axis] + range[1][axis]) / 2;
  upper[0][axis] = lower[1][axis] + 1;
  fill_near(face, reach, lower);
  fill_near(face, reach, upper);
}

void Voxel_grid::fill_near(const std::vector<Vec3>& positions,
                           const std::vector<Triangle>& triangles, double reach) {
  reach *= cell_size_;
  for_each_chunk(counts_[2], counts_[2] / 8 + 1, [&](std::size_t begin, std::size_t end) {
    for (const Triangle& t : triangles) {
      const Corners face = corners_of(positions, t);
      auto [low, high] = cells_in(box_of(face).widened(reach));
      low[2] = std::max(low[2], begin);
      high[2] = std::min(high[2], end - 1);
      if (low[0] <= high[0] && low[1] <= high[1] && low[2] <= high[2])
        fill_near(face, reach, {low, high});
    }
  });
}

// Squared distances add up axis by axis.
std::vector<std::uint8_t> Voxel_grid::dilated(const std::vector<std::uint8_t>& marked,
                                              double radius) const {
  constexpr unsigned beyond = 127;
  assert(square(radius) < beyond);
  std::vector<std::uint8_t> distances(size());
  for (std::size_t i = 0; i < size(); ++i) distances[i] = marked[i] != 0 ? 0 : beyond;
  for (const std::size_t stride : strides()) {
    const std::vector<std::uint8_t> before = distances;
    for_each_chunk(size(), 65536, [&](std::size_t begin, std::size_t end) {
      // A step past the end of a row lands among the outermost cells of the next, which are alike.
      for (std::size_t step = 1; static_cast<double>(step) <= radius; ++step) {
        const std::size_t shift = std::min(step * stride, size());
        const auto relax = [&](std::size_t to, std::size_t from) {
          distances[to] =
              std::min(distances[to], static_cast<std::uint8_t>(before[from] + step * step));
        };
        for (std::size_t i = std::max(begin, shift); i < end; ++i) relax(i, i - shift);
        for (std::size_t i = begin; i < std::min(end, size() - shift); ++i) relax(i, i + shift);
      }
    });
  }
  for (std::uint8_t& x : distances) x = x <= square(radius) ? 1 : 0;
  return distances;
}

std::vector<std::uint8_t> Voxel_grid::flooded(const std::vector<std::uint8_t>& blocked) const {
  std::vector<std::uint8_t> reached(size());
  reached[0] = 1;
  for (std::vector<std::size_t> front{0}, next; !front.empty(); front.swap(next)) {
    next.clear();
    for (const std::size_t from : front) {
      for (const std::size_t stride : strides()) {
        for (const std::size_t to : {from - stride, from + stride}) {
          if (to >= size() || reached[to] != 0 || blocked[to] != 0) continue;
          reached[to] = 1;
          next.push_back(to);
        }
      }
    }
  }
  return reached;
}

void Voxel_grid::close(double radius) {
  const std::vector<std::uint8_t> swept = dilated(flooded(dilated(solid_, radius)), radius);
  for (std::size_t i = 0; i < size(); ++i) solid_[i] = swept[i] != 0 ? 0 : 1;
}

}  // namespace whittle::internal
