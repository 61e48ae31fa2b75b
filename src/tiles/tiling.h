// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A k-d tree whose cells hold about as many samples each.
class Tiling {
 public:
  /// There must be several samples for each tile.
  Tiling(std::vector<Vec3> samples, std::size_t tiles, const std::array<Vec3, 3>& axes);

  /// They differ in each round, so that an old border crosses a new one only at points.
  static std::array<Vec3, 3> turned_axes(unsigned round);

  std::size_t tiles() const { return splits_.size() + 1; }

  Index tile_of(const Vec3& p) const {
    std::size_t low = 0;
    for (std::size_t high = tiles(); high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (dot(splits_[middle - 1].axis, p) < splits_[middle - 1].offset ? high : low) = middle;
    }
    return static_cast<Index>(low);
  }

  /// Visits every tile that the triangle comes within `margin` of, and perhaps some others.
  template <class Visit>
  void for_each_met(const Corners& t, double margin, const Visit& visit) const {
    for_each_met(t, margin, visit, 0, tiles());
  }
  /// The planes that a tile lies behind, each moved into it by `margin`.
  std::vector<Kept_plane> walls_of(std::size_t tile, double margin) const;

 private:
  struct Split {
    Vec3 axis;
    double offset;
  };
  using Sample = std::vector<Vec3>::iterator;

  template <class Visit>
  void for_each_met(const Corners& t, double margin, const Visit& visit, std::size_t low,
                    std::size_t high) const {
    if (high - low == 1) return visit(static_cast<Index>(low));
    const std::size_t middle = (low + high) / 2;
    const Split& wall = splits_[middle - 1];
    const auto [least, most] =
        std::minmax({dot(wall.axis, t[0]), dot(wall.axis, t[1]), dot(wall.axis, t[2])});
    if (least - margin < wall.offset) for_each_met(t, margin, visit, low, middle);
    if (most + margin >= wall.offset) for_each_met(t, margin, visit, middle, high);
  }
  void split(Sample begin, Sample end, std::size_t low, std::size_t high);

  std::array<Vec3, 3> axes_{};
  /// The i-th lies between tiles i and i + 1.
  std::vector<Split> splits_;
};

}  // namespace whittle::internal
