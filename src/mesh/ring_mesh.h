// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

#include "geometry/triangle.h"
#include "support/large_vector.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A mesh as each vertex's neighbours in order, with no faces. Where it is a plain manifold, that
/// is half the memory of a corner table, and a collapse reads a few lines of it. Other vertices
/// have no ring, and their faces stay as they are.
class Ring_mesh {
 public:
  static constexpr std::size_t most_neighbours = 12;
  /// Counter-clockwise. What follows the last has no meaning.
  using Ring = std::array<Index, most_neighbours>;

  enum class State : std::uint8_t {
    settled,
    stale,  ///< Its faces have changed.
    moved,  ///< So has its position.
    fixed,  ///< It is constrained, has no ring, or lies beside a vertex that has none.
    dead
  };

  struct Vertex {
    /// Zero without a ring.
    std::uint8_t valence;
    State state;
    /// As in `Corner_table::Vertex`.
    std::uint8_t facing;

    bool is_free() const { return state <= State::moved; }
  };

  /// A vertex of the input, and a face at it.
  struct Source {
    Index vertex;
    Index face;
  };

  /// Puts the vertices in Z-order, all of them stale or fixed.
  /// \pre The mesh has no attributes and only one group, and outlives this.
  explicit Ring_mesh(const Wedge_mesh& mesh);

  Index size() const { return static_cast<Index>(vertices.size()); }
  /// Closes the gaps that dead vertices leave.
  void compact();
  /// With the input's constraints.
  /// \pre It is compact.
  Reduced_mesh extract() const;

  Large_vector<Vertex> vertices;
  Large_vector<Ring> rings;
  Large_vector<Vec3> positions;
  Large_vector<Source> sources;

 private:
  void gather_corners(const Large_vector<Index>& number);
  bool order_ring(Index v, const Large_vector<Index>& number);
  void fix_around_odd_faces(const Large_vector<Index>& number);
  void copy_constraints(Reduced_mesh& result) const;

  const Wedge_mesh& input_;
  /// The input's faces at vertices without a ring, and their vertices here.
  std::vector<Index> odd_faces_;
  std::vector<Triangle> odd_triangles_;
};

}  // namespace whittle::internal
