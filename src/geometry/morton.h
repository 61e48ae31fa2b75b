// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/vec3.h"
#include "support/large_vector.h"
#include "support/parallel.h"
#include "support/radix_sort.h"

namespace whittle::internal {

struct Morton_entry {
  std::uint32_t code;
  Index item;
};

/// Moves each of ten bits to every third place.
inline std::uint32_t spread_bits(std::uint32_t x) {
  x = (x | x << 16U) & 0x030000ffU;
  x = (x | x << 8U) & 0x0300f00fU;
  x = (x | x << 4U) & 0x030c30c3U;
  return (x | x << 2U) & 0x09249249U;
}

/// The Z-order code of `p` in a cube of 1024 cells a side that starts at `low`.
inline std::uint32_t morton_code(const Vec3& p, const Vec3& low, double cells_per_unit) {
  std::uint32_t code = 0;
  for (unsigned d = 0; d < 3; ++d) {
    const double cell = std::clamp((p[d] - low[d]) * cells_per_unit, 0.0, 1023.0);
    code |= spread_bits(static_cast<std::uint32_t>(cell)) << d;
  }
  return code;
}

/// `box`, or the box around nearly all of the points if a few lie so far off that they would leave
/// the rest in one cell.
template <class Point>
Box core_box(std::size_t count, const Box& box, const Point& point) {
  constexpr std::size_t samples = 64;
  if (count < samples) return box;
  Box core;
  std::array<Vec3, samples> points;
  for (std::size_t i = 0; i < samples; ++i) points[i] = point(i * count / samples);
  for (std::size_t d = 0; d < 3; ++d) {
    std::sort(points.begin(), points.end(),
              [d](const Vec3& a, const Vec3& b) { return a[d] < b[d]; });
    core.low[d] = points[2][d];
    core.high[d] = points[samples - 3][d];
  }
  const double size = core.longest_side();
  // Beyond that ratio, squared distances in the core's units would overflow a float.
  if (16 * size > box.longest_side() || !(1e15 * size > box.longest_side())) return box;
  return core.widened(size / 2);
}

/// The items [0, count) in Z-order of `point(item)`, so that neighbours in space are near in
/// memory.
template <class Point>
Large_vector<Morton_entry> morton_order(std::size_t count, const Box& box, const Point& point) {
  const double cells_per_unit = box.longest_side() > 0 ? 1024 / box.longest_side() : 0;
  const Vec3 low = box.empty() ? Vec3{} : box.low;
  Large_vector<Morton_entry> order(count);
  parallel_for(count, 16384, [&](std::size_t i) {
    order[i] = {morton_code(point(i), low, cells_per_unit), static_cast<Index>(i)};
  });
  Large_vector<Morton_entry> spare;
  parallel_radix_sort<10, 3>(order, spare, [](const Morton_entry& entry) { return entry.code; });
  return order;
}

}  // namespace whittle::internal
