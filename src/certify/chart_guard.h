// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "certify/chart_borders.h"

namespace whittle::internal {

/// A wedge's row of the attribute table, and the row that would take its place.
struct Row_change {
  /// The name of its vertex.
  Index vertex;
  const double* from;
  const double* to;
};

/// Keeps the charts of one set of texture coordinates from coming to overlap, each other or
/// themselves. While no texture triangle flips, a chart gains ground only where its border moves
/// outward. So the guard holds the borders alone, and lets none sweep over another. Charts that
/// overlap from the start count as one that may overlap itself.
class Chart_guard {
 public:
  /// The borders that a step moves, each with its number.
  struct Change {
    std::array<Index, 2> vertices;
    std::vector<std::pair<Index, Chart_border>> borders;
  };

  Chart_guard(const Wedge_mesh& original, const Attribute& texcoords);

  /// Whether a vertex's changes must be asked about and committed, one at a time.
  bool holds(Index vertex) const { return first_end_at(vertex) != no_index; }

  /// Works out what becomes of the borders if the second of two vertices joins the first, and the
  /// texture coordinates in this column change so. To move one vertex, pass it as both.
  void trace(const std::array<Index, 2>& vertices, const std::vector<Row_change>& rows,
             std::size_t column, Change& change) const;
  bool allows(const Change& change) const;
  void commit(const Change& change);

  /// Whether borders of a result, which need not have been guarded, have come to cross.
  bool finds_overlap(const Reduced_mesh& result, const Attribute& texcoords) const;

 private:
  struct Charts {
    std::vector<Index> of_face;
    /// As `Chart_layout::join_stacks` counts them.
    std::vector<Index> layers;
  };

  bool is_guarded(Index chart) const;
  bool may_overlap(Index a, Index b) const { return a == b && charts_->layers[a] > 1; }
  Index first_end_at(Index vertex) const {
    return vertex < first_end_.size() ? first_end_[vertex] : no_index;
  }
  void link(Index border, std::size_t end);
  void unlink(Index border, std::size_t end);

  std::shared_ptr<const Charts> charts_;
  std::vector<Chart_border> borders_;
  Rectangle_tree tree_;
  /// A list of the borders' ends at each vertex, where an end is twice its border, plus 0 or 1.
  std::vector<Index> first_end_;
  std::vector<Index> next_end_;
};

}  // namespace whittle::internal
