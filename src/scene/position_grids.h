// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// What a run knows of one part that bears on its grid.
struct Grid_need {
  /// Its own rms error, in world units; zero if it has none.
  double error = 0;
  /// Whether it was kept from intersecting.
  bool is_kept_apart = false;
};

struct Grid_request {
  /// One for each part, or none.
  std::vector<Grid_need> needs = {};
  /// How far a vertex may move, in world units, if a certificate has left room for that. Otherwise
  /// an exact part stays as it is.
  std::optional<double> budget = std::nullopt;
};

/// If the scene's output has grids, rounds each part that is on none yet. The step is small beside
/// the part's own size and error, and vertices that parts share stay shared.
void snap_to_grids(Scene_data& scene, const Grid_request& request = {});

}  // namespace whittle::internal
