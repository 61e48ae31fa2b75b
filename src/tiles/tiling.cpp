// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/tiling.h"

#include <algorithm>

#include "support/hash.h"

namespace whittle::internal {

Tiling::Tiling(std::vector<Vec3> samples, std::size_t tiles, const std::array<Vec3, 3>& axes)
    : axes_(axes), splits_(tiles - 1) {
  split(samples.begin(), samples.end(), 0, tiles);
}

std::array<Vec3, 3> Tiling::turned_axes(unsigned round) {
  const auto direction = [round](std::uint64_t i) {
    const std::uint64_t key = 6 * std::uint64_t{round} + 3 * i;
    return Vec3{unit_random(key) - 0.5, unit_random(key + 1) - 0.5, unit_random(key + 2) - 0.5};
  };
  const Vec3 first = normalized(direction(0));
  const Vec3 second = normalized(cross(first, direction(1)));
  return {first, second, cross(first, second)};
}

std::vector<Kept_plane> Tiling::walls_of(std::size_t tile, double margin) const {
  std::vector<Kept_plane> walls;
  for (std::size_t low = 0, high = tiles(); high - low > 1;) {
    const std::size_t middle = (low + high) / 2;
    const double side = tile < middle ? 1 : -1;
    walls.push_back(
        {side * splits_[middle - 1].axis, side * splits_[middle - 1].offset - margin, 0, true});
    (tile < middle ? high : low) = middle;
  }
  return walls;
}

void Tiling::split(Sample begin, Sample end, std::size_t low, std::size_t high) {
  if (high - low < 2) return;
  Box box;
  for (auto p = begin; p != end; ++p)
    box.add(Vec3{dot(axes_[0], *p), dot(axes_[1], *p), dot(axes_[2], *p)});
  const Vec3 size = box.size();
  const Vec3& axis =
      axes_[static_cast<std::size_t>(std::max_element(size.begin(), size.end()) - size.begin())];
  const std::size_t middle = (low + high) / 2;
  const auto median = begin + static_cast<std::ptrdiff_t>(static_cast<std::size_t>(end - begin) *
                                                          (middle - low) / (high - low));
  std::nth_element(begin, median, end,
                   [&](const Vec3& a, const Vec3& b) { return dot(axis, a) < dot(axis, b); });
  splits_[middle - 1] = {axis, dot(axis, *median)};
  split(begin, median, low, middle);
  split(median, end, middle, high);
}

}  // namespace whittle::internal
