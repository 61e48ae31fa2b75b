// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"
#include "quadric/quadric.h"

namespace whittle::internal {

enum class Edge_kind {
  smooth,
  seam,    ///< Two sheets meet, with different wedges or groups.
  border,  ///< One sheet ends. A doubled or two-sided face counts as one sheet.
  branch   ///< Three or more sheets meet.
};

/// One face along an edge that leaves a vertex.
struct Edge_face {
  Index end;
  Index apex;
  /// The face's corner at the vertex.
  Corner corner;
  /// Whether the face runs along the edge away from the vertex.
  bool outgoing;
};

/// The edges of a star, with what meets along each.
class Star_edges {
 public:
  struct Edge {
    Index end;
    Edge_kind kind;
    /// Whether as many faces run along it one way as the other, and at most one each way.
    bool regular;
    std::size_t first_face;
    std::size_t last_face;

    bool singular() const { return kind == Edge_kind::border || kind == Edge_kind::branch; }
  };

  void assign(const Corner_table& mesh, const Star& star);

  /// Ordered by their ends.
  const std::vector<Edge>& edges() const { return edges_; }
  const Edge_face& face(std::size_t i) const { return faces_[i]; }
  /// Null if there is no such edge.
  const Edge* find(Index end) const;
  bool regular() const {
    return std::all_of(edges_.begin(), edges_.end(), [](const Edge& edge) { return edge.regular; });
  }

  /// What holds `v` to the course of its borders and seams: for each face along one, the plane
  /// through the edge that is square to the face, weighted by the edge's squared length.
  Symmetric sharp_edge_quadric(const Corner_table& mesh, Index v, double border_weight,
                               double seam_weight) const;

  /// The same for the edges at which the surface folds back on itself. The planes of their faces
  /// would let a flattened tube or a thin wall spread sideways at no cost.
  Symmetric knife_edge_quadric(const Corner_table& mesh, Index v) const;

 private:
  Edge classify(const Corner_table& mesh, std::size_t first, std::size_t last) const;

  std::vector<Edge_face> faces_;
  std::vector<Edge> edges_;
};

}  // namespace whittle::internal
