// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <limits>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

constexpr Index no_index = std::numeric_limits<Index>::max();

/// The points x with `normal` . x = `offset`, to within `tolerance`.
struct Kept_plane {
  Position normal;
  double offset;
  double tolerance;
  /// Whether the whole mesh lies behind it, and must stay there.
  bool bounds;
  /// Whether only an open border lies in it, and no face.
  bool is_of_rim = false;
};

/// One bit for each of a mesh's planes.
using Plane_set = std::uint64_t;

/// What methods work on: vertices carry the connectivity, and wedges the attributes.
struct Wedge_mesh {
  std::vector<Position> positions;
  std::vector<Triangle> triangles;
  /// The wedge at each corner; empty without attributes. A wedge belongs to one vertex.
  std::vector<Triangle> wedges;
  /// One row a wedge.
  std::vector<Attribute> attributes;
  /// One a face, or empty.
  std::vector<Index> face_groups;
  /// One a vertex, or empty.
  std::vector<bool> locked;
  Scalar_type position_type = Scalar_type::float64;
  /// One a vertex, or empty. An anchored vertex never moves, but may merge into another that is in
  /// all of its pieces.
  std::vector<bool> anchored = {};
  /// Where meshes or solids are glued together: the one that each group belongs to. Else empty.
  std::vector<Index> piece_of_group = {};
  /// The planes that vertices stay in; for each vertex its own, if there are any.
  std::vector<Kept_plane> planes = {};
  std::vector<Plane_set> planes_at = {};
  /// The edges of curves that only shorten. Their ends are anchored.
  std::vector<std::array<Index, 2>> feature_edges = {};
  /// For each face, the CAD model's face that it is a part of, if the file says so. Else empty.
  std::vector<Index> cad_faces = {};

  bool is_locked(Index v) const { return !locked.empty() && locked[v]; }
  bool is_anchored(Index v) const { return !anchored.empty() && anchored[v]; }
};

/// A method's result, with the input element that each of its own descends from.
struct Reduced_mesh {
  Wedge_mesh mesh;
  std::vector<Index> source_vertex;
  std::vector<Index> source_face;
};

/// Joins the wedges of a vertex that hold the same values, and drops those that no corner uses.
void merge_equal_wedges(Wedge_mesh& mesh);

}  // namespace whittle::internal
