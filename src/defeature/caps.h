// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/rims.h"

namespace whittle::internal {

/// Triangles that close a ring, or a part of one. Index i is the vertex that the i-th halfedge
/// leaves, and the indices after those are the `inner` points. Caps of one excision share those
/// that are equal.
struct Cap {
  Loop halfedges;
  std::vector<Vec3> inner;
  /// Empty if none could be found.
  std::vector<Triangle> triangles;
  /// The recognised surface that it extends. A membrane has none.
  Index surface = no_index;
  /// For each triangle, the face of that surface whose group and labels it takes.
  std::vector<Index> extended_faces = {};
};

enum class Cap_style {
  /// It continues the faces that the ring's halfedges belong to: flat, curved or creased.
  continuing,
  /// It has the least area.
  taut
};

Cap make_cap(const Patch_surface& surface, const Ring& ring, double planar_tolerance,
             Cap_style style = Cap_style::continuing);

}  // namespace whittle::internal
