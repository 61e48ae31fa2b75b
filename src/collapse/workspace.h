// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/guards.h"
#include "collapse/fan.h"
#include "collapse/star_edges.h"

namespace whittle::internal {

/// What `Metric::measure` finds at one end of an edge.
struct Edge_end {
  /// How much has been found since the star was gathered.
  enum class Known : std::uint8_t { nothing, edges, all };
  Known known = Known::nothing;
  Fan fan;
  Star_edges edges;
  Moments moments;
  /// The part of `moments.a` that the best attributes take back. Only for a memoryless metric.
  Symmetric taken_back;
  /// The quadric of its borders and kept seams.
  Symmetric outline;
  /// Whether its normals sum to so little that one of its edges may fold back on itself.
  bool pointed;
  /// For each of its wedges, the coefficients of an `Attribute_quadric`.
  std::vector<double> wedge_quadrics;
};

/// One thread's scratch memory for the edge in hand, so that a collapse allocates nothing.
struct Workspace {
  /// Around the edge's two ends.
  std::array<Star, 2> stars;
  std::array<Edge_end, 2> ends;
  Wedge_merge merge;
  Quadric outline{};
  Guards::Scratch guarded;
  /// For each merged wedge: its attribute quadric, and its new row of the attribute table.
  std::vector<double> merged_quadrics;
  std::vector<double> merged_rows;
  std::vector<double> numbers;
  std::vector<Index> indices;
  /// After a plan has failed: the cost at which it might not, or infinity if the edge is invalid.
  double cost_to_retry = infinity;
  /// Whether the collapser's limit on error has ruled out a position for it.
  bool met_error_limit = false;
  /// For the edges of the first star; see `Collapser::estimate_edges`.
  std::vector<double> estimates;
};

}  // namespace whittle::internal
