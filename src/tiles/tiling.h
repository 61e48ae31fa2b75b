// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "tiles/soup.h"

namespace whittle::internal {

/// A k-d tree whose cells hold about as many samples each. Its axes are turned differently in each
/// round, so that an old border crosses a new one only at points.
class Tiling {
 public:
  /// There must be several samples for each tile.
  Tiling(std::vector<Vec3> samples, std::size_t tiles, unsigned round);

  std::size_t tiles() const { return splits_.size() + 1; }

  /// The tiles of a face's corners. The first one owns it.
  Triangle tiles_of(const Soup_layout& layout, std::string_view face) const {
    return {tile_of(layout.position(face, 0)), tile_of(layout.position(face, 1)),
            tile_of(layout.position(face, 2))};
  }
  Index tile_of(const Vec3& p) const {
    std::size_t low = 0;
    for (std::size_t high = tiles(); high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (dot(splits_[middle - 1].axis, p) < splits_[middle - 1].offset ? high : low) = middle;
    }
    return static_cast<Index>(low);
  }

 private:
  struct Split {
    Vec3 axis;
    double offset;
  };
  using Sample = std::vector<Vec3>::iterator;

  void split(Sample begin, Sample end, std::size_t low, std::size_t high);

  std::array<Vec3, 3> axes_{};
  /// The i-th lies between tiles i and i + 1.
  std::vector<Split> splits_;
};

}  // namespace whittle::internal
