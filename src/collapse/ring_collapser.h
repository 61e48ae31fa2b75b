// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/facing.h"
#include "collapse/placement.h"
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

  /// The same with exact costs, which takes several times as long.
  Offer exact_offer(Index v) const;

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

  /// The faces around an edge, measured from its first end, and where its vertex would go.
  struct Neighbourhood {
    std::array<Vec3, Ring_mesh::most_neighbours + 1> points;
    std::array<Vec3, Ring_mesh::most_neighbours> normals;
    Vec3 edge;
    Vec3 normal;
    double area;
    /// Its cost is infinite if the edge needs a closer look.
    Placement best;
  };
  using Estimates = std::array<double, Ring_mesh::most_neighbours>;

  /// For each edge of the vertex; infinite where it cannot go.
  Estimates estimate_edges(Index v) const;
  Neighbourhood measure(Index a, Index b, const Outline& outline) const;
  Outline outline_of(Index a, Index b) const;
  bool keeps_topology(const Outline& outline) const;
  void commit(Index a, Index b, const Outline& outline, const Vec3& position);

  const Wedge_mesh& original_;
  const Facing& facing_;
  bool preserve_volume_;
  Ring_mesh& mesh_;
};

}  // namespace whittle::internal
