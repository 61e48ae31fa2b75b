// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"

namespace whittle::internal {

/// For each corner of a face, its row of the attribute table. Null if the mesh has no attributes.
using Corner_rows = std::array<const double*, 3>;

/// Some faces of a mesh, and the triangles that would take their place. Faces and vertices go by
/// their names in the corner table.
struct Local_change {
  struct Face {
    /// That of an old face which lives on, or else a fresh one.
    Index name;
    Triangle vertices;
    Corners corners;
    Corner_rows rows;
    /// Whether its corners are where they were.
    bool rests;
  };

  std::vector<Index> old_faces;
  std::vector<Face> new_faces;
  /// Where the vertices that move or go were, each with one of its old faces.
  std::vector<std::pair<Vec3, Index>> vacated;
  /// No point of a new face is farther than this from the old ones of its own group.
  double drift = infinity;

  /// The old face that a new one with a fresh name descends from.
  Index parent(std::size_t i) const { return old_faces[i % old_faces.size()]; }
  void clear() {
    old_faces.clear();
    new_faces.clear();
    vacated.clear();
    drift = infinity;
  }
};

}  // namespace whittle::internal
