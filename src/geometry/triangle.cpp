// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/triangle.h"

#include <atomic>

#include "support/parallel.h"

namespace whittle::internal {

namespace {

constexpr std::size_t box_chunk = 32768;

template <class Counts>
Box box_around(const std::vector<Vec3>& positions, const Counts& counts) {
  std::vector<Box> boxes(positions.size() / box_chunk + 1);
  for_each_chunk(positions.size(), box_chunk, [&](std::size_t begin, std::size_t end) {
    Box box;
    for (std::size_t v = begin; v < end; ++v) {
      if (counts(v)) box.add(positions[v]);
    }
    boxes[begin / box_chunk] = box;
  });
  for (const Box& box : boxes) boxes[0].add(box);
  return boxes[0];
}

}  // namespace

Box bounding_box(const std::vector<Vec3>& positions) {
  return box_around(positions, [](std::size_t /*v*/) { return true; });
}

Box bounding_box(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles) {
  std::vector<std::atomic<bool>> used(positions.size());
  parallel_for(triangles.size(), box_chunk, [&](std::size_t f) {
    for (const Index v : triangles[f]) used[v].store(true, std::memory_order_relaxed);
  });
  return box_around(positions,
                    [&](std::size_t v) { return used[v].load(std::memory_order_relaxed); });
}

}  // namespace whittle::internal
