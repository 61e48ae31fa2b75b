// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan/plan.h"
#include "scene/scene_data.h"
#include "tiles/tile_store.h"

namespace whittle::internal {

/// A plan's edge collapse on pieces of one model, with costs that are comparable between them.
struct Tile_collapse {
  const Soup_layout& layout;
  /// As `Face_source::model`.
  const Scene_data& model;
  const Plan& plan;
  double model_size;

  /// About `faces` faces that lie together, from within a tile.
  Soup probe(const Soup& tile, std::size_t faces) const;
  /// The cost up to which edges must go to leave the given share of the probes' faces.
  float cost_level(const std::vector<Soup>& probes, double share) const;

  struct Limits {
    std::optional<float> level;
    std::optional<double> error;
    double least_share;
  };

  /// Collapses up to any `level` and within any `error`, but leaves at least `least_share` of the
  /// faces. Faces that reach into
  /// other tiles are locked. They take part, so that the tile sees every face of its vertices and
  /// can keep the topology, but only their owner passes them on.
  Finished_tile run(Soup soup, const Tiling& tiling, std::size_t tile, const Limits& limits) const;
};

}  // namespace whittle::internal
