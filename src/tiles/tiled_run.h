// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan/memory_plan.h"
#include "tiles/face_source.h"
#include "tiles/teamwork.h"
#include "tiles/tile_store.h"

namespace whittle::internal {

/// Rounds of tiles, until what is left of the input fits in memory. Each process of the team makes
/// the same plan from the same files, and takes every n-th chunk and tile.
class Tiled_run {
 public:
  /// The folder must exist.
  Tiled_run(const Face_source& input, const Plan& plan, const Memory_plan& memory,
            const Teamwork& team, std::filesystem::path folder);

  /// Returns false if any process cancelled it. If one fails, all throw.
  bool run(std::optional<std::uint64_t> target, const Progress_callback& progress);

  Indexed_mesh gather() const;
  /// Of all its rounds.
  const Tile_store::Summary& summary() const { return summary_; }

 private:
  Tile_store store(unsigned round) const { return {folder_, round, input_.layout()}; }
  std::size_t chunks() const { return starts_.size() - 1; }
  std::uint64_t faces() const { return starts_.back(); }
  Soup read(std::size_t chunk, std::uint64_t first, std::size_t count) const;
  Soup read(std::size_t chunk) const {
    return read(chunk, starts_[chunk], starts_[chunk + 1] - starts_[chunk]);
  }
  std::vector<Vec3> sample(std::size_t count) const;

  /// What stops a tile, besides any error: one cost for all, one share of the faces, or nothing.
  enum class Round_limit { by_cost, evenly, by_error };
  /// It aims at `goal` faces.
  bool run_round(double goal, Round_limit pace, const Progress_callback& progress) const;
  double error_for_round(double error, double goal) const;
  void advance(const Tile_store::Summary& summary);

  const Face_source& input_;
  const Plan& plan_;
  const Memory_plan& memory_;
  const Teamwork& team_;
  std::filesystem::path folder_;
  unsigned round_ = 0;
  /// The first face of each chunk of this round's input, and then their number.
  std::vector<std::uint64_t> starts_;
  double model_size_ = 1;
  Tile_store::Summary summary_;
};

}  // namespace whittle::internal
