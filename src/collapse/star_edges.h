// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"
#include "quadric/quadric.h"

namespace whittle::internal {

enum class Edge_kind : std::uint8_t {
  smooth,
  seam,    ///< Two sheets meet, with different wedges or groups.
  border,  ///< One sheet ends. A doubled or two-sided face counts as one sheet.
  branch   ///< Three or more sheets meet.
};

inline bool is_singular(Edge_kind kind) { return kind >= Edge_kind::border; }

/// By how much a vertex matters to the seams. At a corner they meet, end, or reach a border.
enum class Seam_role : std::uint8_t { none, on_a_seam, corner };

/// The edges of a star that are not smooth.
class Star_edges {
 public:
  /// One face along such an edge.
  struct Side {
    Index end;
    Index apex;
    Edge_kind kind;
    /// One side of each edge is.
    bool is_first;
  };

  /// The quadrics that hold the center to the course of its edges: for each side, the plane through
  /// the edge that is square to the face, weighted by the edge's squared length.
  struct Holds {
    Symmetric borders;
    /// The two sides of a seam count half each.
    Symmetric seams;
  };

  void assign(const Corner_table& mesh, const Star& star);
  /// For a star whose edges are all smooth.
  void clear() { sides_.clear(); }

  const std::vector<Side>& sides() const { return sides_; }
  Edge_kind kind_of(Index end) const;
  bool has_singular() const {
    return std::any_of(sides_.begin(), sides_.end(),
                       [](const Side& side) { return is_singular(side.kind); });
  }

  /// How many such edges there are.
  std::size_t count() const;
  Seam_role seam_role() const;

  Holds holds(const Corner_table& mesh, Index center) const;

  /// The number of the face across the edge to a face's `next`, if just those two meet there, wound
  /// against each other; else `no_index`.
  Index across(std::size_t face) const { return across_[face]; }

 private:
  /// One face along an edge.
  struct Edge_face {
    Index end;
    Index apex;
    Index face;
    /// Which of the face's corners is at `end`: 1 or 2.
    Index slot;
  };

  bool pair_up(const Corner_table& mesh, const Star& star);
  void sort_out(const Corner_table& mesh, const Star& star);
  Edge_kind classify(const Corner_table& mesh, const Star& star, std::size_t first,
                     std::size_t last);

  std::vector<Side> sides_;
  std::vector<Index> across_;
  std::vector<Edge_face> sorted_;
};

}  // namespace whittle::internal
