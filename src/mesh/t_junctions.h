// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/weld.h"

namespace whittle::internal {

/// A mesh whose open edges are split wherever a vertex of another open edge lies on them.
struct Stitched_mesh {
  /// The input's vertices come first.
  Indexed_mesh mesh;
  /// For each face, the input's that it is a part of.
  std::vector<Index> source_face;
  std::size_t junctions = 0;
};

/// Closes the T-junctions that `welding` has left, within its reach, and extends it to the new
/// vertices. Empty if there are none.
std::optional<Stitched_mesh> stitch_t_junctions(const Indexed_mesh& mesh, Welding& welding);

}  // namespace whittle::internal
