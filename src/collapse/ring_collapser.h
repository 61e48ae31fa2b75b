// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/facing.h"
#include "mesh/ring_mesh.h"

namespace whittle::internal {

/// The usual collapse of a vertex without attributes, on a `Ring_mesh`. It has the `Collapser`'s
/// quadric and placement, and refuses whatever would need that one's closer look. Calls whose edges
/// share no neighbour may run at the same time.
class Ring_collapser {
 public:
  /// The cheapest edge of a vertex, by an estimate.
  struct Offer {
    double cost;
    /// `no_index` if it has none.
    Index other;
  };

  enum class Verdict { collapsed, refused, out_of_reach };

  /// Sets the vertices' `facing`, so the mesh must still be the original.
  Ring_collapser(const Wedge_mesh& original, const Facing& facing, bool preserve_volume,
                 Ring_mesh& mesh);

  /// \pre The vertex is free.
  Offer offer(Index v) const;

  /// Joins two free neighbours in `a`, if that is valid, costs at most `limit`, and touches only
  /// the vertices in the range `scope`. It raises `worst` to the mean squared error.
  Verdict collapse(Index a, Index b, double limit, std::array<Index, 2> scope, double& worst);

 private:
  /// The vertices around an edge, from the apex on its left. The first `of_a` edges between them
  /// are those of a's faces.
  struct Outline {
    std::array<Index, 2 * Ring_mesh::most_neighbours> vertices;
    std::size_t size;
    std::size_t of_a;
  };

  Outline outline_of(Index a, Index b) const;
  bool keeps_topology(const Outline& outline) const;
  void commit(Index a, Index b, const Outline& outline, const Vec3& position);

  const Wedge_mesh& original_;
  const Facing& facing_;
  bool preserve_volume_;
  Ring_mesh& mesh_;
};

}  // namespace whittle::internal
