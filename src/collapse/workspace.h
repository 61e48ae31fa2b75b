// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/guards.h"
#include "collapse/star_edges.h"
#include "collapse/wedge_merge.h"

namespace whittle::internal {

/// One thread's scratch memory for the edge in hand, so that a collapse allocates nothing.
struct Workspace {
  /// Around the edge's two ends.
  std::array<Star, 2> stars;
  std::array<Star_edges, 2> edges;
  Wedge_merge merge;
  Quadric outline{};
  Guards::Scratch guarded;
  /// For each merged wedge: its attribute quadric, and its new row of the attribute table.
  std::vector<double> merged_quadrics;
  std::vector<double> merged_rows;
  std::vector<double> numbers;
  std::vector<Index> indices;
};

}  // namespace whittle::internal
