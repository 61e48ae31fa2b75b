// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapse_pass.h"
#include "collapse/piece_offers.h"
#include "collapse/wreck_watch.h"
#include "whittle/report.h"

namespace whittle::internal {

/// One mesh of a model whose meshes share a face budget.
struct Scheduled_mesh {
  Collapser* collapser;
  /// The longest side of the whole model, in this mesh's units.
  double model_size;
  /// How often the mesh is drawn.
  std::size_t copies;
  /// Set if its connected pieces may be dropped. Its guards must then not watch its shape.
  const Piece_losses* losses = nullptr;
};

/// Takes a model down to a count in passes. Each ranks the edges, chooses one threshold of cost for
/// all meshes, and carries out what lies under it.
class Parallel_scheduler {
 public:
  Parallel_scheduler(const std::vector<Scheduled_mesh>& meshes, Effort effort);

  /// May be called again with a lower target. `progress` gets the share of the faces that are gone.
  /// Returns nothing if it paused, which it does once there are at most `pause_at` faces.
  std::optional<Stop_reason> run(std::size_t target, const Progress_callback& progress,
                                 std::size_t pause_at = 0);

  /// The cost under which few edges are left. It is comparable between meshes of one model size.
  float cost_level();
  /// From now on `run` also stops, with `error_reached`, once the mesh has this `cost_level`.
  void limit_cost(float level) { cost_limit_ = level; }
  /// From now on a crowded model takes no collapse with a `wrecking_error`.
  void avoid_wrecking() { avoids_wrecking_ = true; }
  /// Whether that has ruled out any.
  bool has_held_back() const;

  /// Compacts every mesh.
  void compact();

  std::size_t faces() const { return drawn_faces(meshes_); }
  /// The rms error of the costliest collapse, as a share of the model's size.
  double worst_error() const;
  const Error_history& history() const { return history_; }

 private:
  struct Cost_sample {
    float cost;
    /// Those that it stands for.
    std::size_t faces;
  };

  void set_order(Pass_order order);
  void apply_strictness();
  void rank();
  /// By ascending cost.
  std::vector<Cost_sample> sample_costs() const;
  /// The count by which a pass sizes its offers.
  std::size_t aim(std::size_t target) const;
  float choose_threshold(std::size_t target) const;
  bool is_crowded() const;
  void limit_errors();
  /// Returns false if there was nothing to try.
  bool run_pass(std::size_t target);
  /// Allows more than before, if there is a way.
  bool relax(std::size_t target);

  std::vector<Ranked_mesh> meshes_;
  std::vector<double> model_sizes_;
  Piece_offers pieces_;
  Effort effort_;
  std::size_t first_faces_;
  Pass_order order_ = Pass_order::by_cost;
  Strictness strictness_ = Strictness::strict;
  /// How many times the usual number of edges a pass offers. It grows while most are refused.
  double excess_ = 1;
  std::optional<float> cost_limit_;
  bool avoids_wrecking_ = false;
  std::optional<double> error_limit_;
  Error_history history_;
};

}  // namespace whittle::internal
