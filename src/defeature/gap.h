// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "clustering/recognition.h"
#include "support/few.h"

namespace whittle::internal {

/// A recognised surface beside an opening, which is to be extended.
struct Flank {
  const Recognition::Surface* surface;
  /// Its number in the recognition.
  Index number;
  /// How far its present faces lie from it, which new ones may too.
  double sag = 0;

  bool is_known() const { return surface->is_known(); }
  bool is_plane() const { return surface->primitive.kind == Surface_kind::plane; }
};

/// Where the edge between two flanks runs into a gap, and its direction there.
struct Loose_end {
  Vec3 point;
  Vec3 direction;
};

/// A disk that flanks must fill. They go round it counter-clockwise, and the i-th end lies after
/// the i-th.
struct Gap {
  std::vector<Index> flanks;
  std::vector<Loose_end> ends;
  /// Around its outline.
  Box box;
};

/// A stretch of the curve in which two flanks meet.
struct New_edge {
  Vec3 from;
  Vec3 to;
  Index left;
  Index right;
};

/// Points within this many tolerances of each other are one corner.
constexpr double corner_slack = 20;

/// The point near `start` that lies on all of the flanks, within a few tolerances.
std::optional<Vec3> meeting_point(const Few<const Flank*>& flanks, Vec3 start, double tolerance);

/// The few shortest trees of edges that continue the loose ends, and meet in corners of three
/// flanks.
///
/// Such a tree is dual to a triangulation of the polygon of flanks, in which equal flanks may join.
/// So it is found by dynamic programming over that polygon's intervals.
std::vector<std::vector<New_edge>> ways_to_close(const Gap& gap, const std::vector<Flank>& flanks,
                                                 double tolerance);

}  // namespace whittle::internal
