// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "texture/bit_rows.h"

namespace whittle::internal {

/// The texels that a chart takes: those that look-ups within it can touch, and a gutter.
struct Footprint {
  struct Run {
    int y;
    int first;
    int last;
  };

  /// The triangles are in texel units, as `in_texels` gives them.
  Footprint(const std::vector<Corners>& triangles, int gutter);

  /// With a gutter that is wider by so many texels.
  Footprint widened(int more) const;
  /// That of the same triangles after half a turn about zero.
  Footprint turned_around() const;

  /// Of the texel at the corner of its box, in the triangles' coordinates. The runs count from
  /// there.
  std::array<long long, 2> origin{};
  int width = 0;
  int height = 0;
  std::size_t texels = 0;
  /// From the top row down.
  std::vector<Run> runs;

 private:
  Footprint() = default;
  void take_runs(const Bit_rows& bits, int room);
};

/// The share of a strip that footprints take.
constexpr double usual_packing_fill = 0.835;

struct Packing {
  enum class Care { quick, thorough };
  struct Place {
    /// Which of the chart's footprints.
    std::size_t turn;
    int x;
    int y;
  };

  std::vector<Place> places;
  int height = 0;
};

/// Packs charts by their outlines into a strip, so that small ones fill the hollows of large ones.
/// Each chart has a footprint for each way in which it may be turned.
/// \pre The first footprint of each is no wider than the strip.
Packing pack(const std::vector<std::vector<Footprint>>& charts, int width, Packing::Care care);

/// Of the first footprint of each.
double texels_of(const std::vector<std::vector<Footprint>>& charts);

/// A width for which the strip comes out about square, in whole blocks of a JPEG.
int square_width(const std::vector<std::vector<Footprint>>& charts);

/// Rounds up to whole blocks of a JPEG, which also halve evenly for four levels of a mipmap.
inline int in_whole_blocks(int texels) { return (texels + 15) / 16 * 16; }

}  // namespace whittle::internal
