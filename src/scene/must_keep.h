// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "mesh/constraints.h"
#include "whittle/options.h"

namespace whittle::internal {

enum class Intersections {
  allowed,
  /// A mesh that has none gets none.
  none_if_clean,
  none,
  /// The user has asked for that, so a file whose rounding would make some is refused.
  none_in_the_file
};

/// All that a run must keep of its input. Preparing the input turns it into locks, anchors and
/// planes on each mesh, and the stages turn the rest into guards.
struct Must_keep {
  /// The vertices are those of the scene's joined mesh.
  Constraints constraints = {};
  /// Faces of the joined mesh. The vertices of all others are locked.
  std::optional<std::vector<Index>> region = std::nullopt;
  /// A bound on the distance, and a vertex attribute that lowers it.
  std::optional<Length> error = std::nullopt;
  std::string error_attribute = {};
  Intersections intersections = Intersections::allowed;
  /// Meshes and solids that share a border or a wall go on sharing it.
  bool contacts = false;
  /// These two give way where the count cannot be met otherwise.
  bool large_planes = false;
  bool charts_apart = false;
  /// The planes, sharp edges and bores of a CAD part.
  bool cad_faces = false;
  /// The result contains the input.
  bool solid = false;
  /// Without this, a part that is drawn out of proportion is worked on as it is drawn, which rounds
  /// its result.
  bool stored_coordinates = true;
  /// No compression may round the result's positions.
  bool exact_positions = false;
  /// Whether the bound also holds outlines, attributes and poses.
  bool likeness = false;
  /// Whether a wall between two solids is one sheet while the stages run, so that any edit may
  /// change it. Solids then also keep the vertices that they merely touch in.
  bool single_walls = false;
  /// The walls that the solids of one mesh share, which `contacts` includes.
  bool walls = false;

  bool forbids_intersections() const { return intersections >= Intersections::none; }
};

}  // namespace whittle::internal
