// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/weld.h"

namespace whittle::internal {

enum class Glue {
  walls,
  /// Also single vertices and edges.
  any_contact
};

/// Extends `welding` to the faces that separate solids have in common, which then are one sheet
/// with two sides. Returns for each face its solid, if that was glued to another, and else
/// `no_index`; or nothing if none was.
std::vector<Index> glue_shared_walls(const Indexed_mesh& mesh, Welding& welding, Glue glue);

}  // namespace whittle::internal
