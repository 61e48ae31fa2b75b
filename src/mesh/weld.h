// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/triangle.h"

namespace whittle::internal {

struct Welding {
  /// For each vertex, the one that it joins, which is no higher. Empty if none joins another.
  std::vector<Index> leader;
  /// The positions that had to move to close a crack, and the farthest that one did.
  std::size_t moved = 0;
  double farthest = 0;
  /// The tolerance that was used, and the edges that were still open after equal positions were
  /// joined.
  double reach = 0;
  /// Each is followed by the third vertex of its face.
  std::vector<Triangle> open_edges = {};
  /// Whether, before any vertices were joined, no face was doubled or wound against its neighbours.
  bool was_oriented = false;

  Index operator()(Index v) const { return leader.empty() ? v : leader[v]; }
  Triangle operator()(const Triangle& t) const {
    return {(*this)(t[0]), (*this)(t[1]), (*this)(t[2])};
  }
};

/// Joins vertices of open edges: first those at equal positions, by hashing, and then those still
/// open and within `tolerance`, which by default follows the rounding of the coordinates. Where
/// the surface is closed nothing is joined, so solids that merely touch stay apart.
Welding weld_vertices(const Indexed_mesh& mesh, std::optional<double> tolerance);

/// Whether two open edges, each with the third corner of its face, run the same way with their
/// faces on the same side. They are then the rims of stacked sheets, and no two sides of a crack.
bool are_stacked(const Corners& a, const Corners& b);

/// Closes the cracks in `mesh` itself. Vertices that differ in attributes stay apart, at one
/// position.
void apply_welding(Indexed_mesh& mesh, const Welding& welding);

/// Whether as many faces run along each edge one way as the other: a quick sign that the
/// mesh has no border and no mixed winding.
bool is_balanced(const std::vector<Triangle>& triangles);

/// Throws `Option_error` if the tolerance was so wide that every face vanishes.
void require_a_face_left(const Indexed_mesh& mesh, const Welding& welding);

}  // namespace whittle::internal
