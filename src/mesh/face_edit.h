// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Some faces of a corner table, and those that take their place. The new ones get the numbers of
/// the old ones, in order, and then fresh numbers. Old faces that are left over die.
struct Face_edit {
  struct Face {
    Triangle vertices;
    Triangle wedges;
  };

  std::vector<Index> old_faces;
  std::vector<Face> new_faces;

  /// The old face whose group and source new face i takes.
  Index parent(std::size_t i) const { return old_faces[i % old_faces.size()]; }
};

}  // namespace whittle::internal
