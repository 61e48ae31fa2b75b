// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Faces that lie flat in one piece of an atlas.
struct Chart {
  std::size_t part;
  std::vector<Index> faces;
  /// Three a face, in world units, from the corner of the chart's box.
  std::vector<Vec2> points;
  /// The first is the longer.
  Vec2 extent{};
};

/// Sorts some of a part's faces into charts, each projected on a plane.
std::vector<Chart> charts_of(const Part& part, std::size_t index, const std::vector<Index>& faces);

}  // namespace whittle::internal
