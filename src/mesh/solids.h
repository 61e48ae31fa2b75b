// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"
#include "whittle/report.h"

namespace whittle::internal {

/// A mesh as the surfaces of solids. Equal positions are one vertex here, so it does not matter
/// whether a file has kept solids that touch apart, nor whether it has a wall once or twice.
struct Solids {
  explicit Solids(const Indexed_mesh& mesh);

  /// For each of the mesh's vertices, the first at its position.
  std::vector<Index> leader;
  /// The mesh's, on those vertices.
  std::vector<Triangle> triangles;
  /// For each face, the solids behind it and in front of it, or `no_index`. A void is a part of the
  /// surface of the solid around it.
  std::vector<std::array<Index, 2>> solids_at;
  /// For each face of a wall: the same face of the solid on its other side. Else `no_index`.
  std::vector<Index> twin;
  /// Of intersections, it has only looked for folds.
  Solid_check check;
};

/// The same check, with the search for intersections.
Solid_check check_solids(const Indexed_mesh& mesh);

/// For each face, the one on the same vertices that faces the other way, or `no_index`.
std::vector<Index> twins_among(const std::vector<Triangle>& triangles, std::size_t vertex_count);

}  // namespace whittle::internal
