// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapse_pass.h"
#include "collapse/error_history.h"
#include "collapse/piece_offers.h"
#include "whittle/report.h"

namespace whittle::internal {

/// One mesh of a model whose meshes share a face budget.
struct Scheduled_mesh {
  Collapser* collapser;
  /// How often the mesh is drawn.
  std::size_t copies = 1;
  /// Set if its connected pieces may be dropped. Its guards must then not watch its shape.
  const Piece_losses* losses = nullptr;
};

/// How a scheduler goes about its count.
struct Schedule {
  Effort effort = Effort::balanced;
  /// Whether a saturated model takes no collapse above the `largest_useful_error`.
  bool limits_error_growth = false;
  /// Whether it misses the count rather than give up planes and charts.
  bool holds_soft_constraints = false;
  /// If set, a run also stops, with `error_reached`, once the mesh has this `cost_level`.
  std::optional<float> cost_limit = std::nullopt;
};

/// Takes a model down to a count in passes. Each ranks the edges, chooses one threshold of cost for
/// all meshes, and carries out what lies under it.
class Parallel_scheduler {
 public:
  Parallel_scheduler(const std::vector<Scheduled_mesh>& meshes, const Schedule& schedule);

  /// May be called again with a lower target. `progress` gets the share of the faces that are gone,
  /// and cancels by unwinding.
  /// Returns nothing if it paused, which it does once there are at most `pause_at` faces.
  std::optional<Stop_reason> run(std::size_t target, const Progress_callback& progress,
                                 std::size_t pause_at = 0);

  /// In place of `run`, under a running bound: it ends well above the target, or once that bound
  /// refuses most collapses.
  void sweep_while_it_pays(std::size_t target, const Progress_callback& progress);

  /// The cost under which few edges are left. It is comparable between meshes of one model size.
  float cost_level();
  /// Whether the limit on the growth of the error has ruled out any collapse.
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
  bool is_saturated() const;
  void limit_errors();
  /// Returns false if there was nothing to try.
  bool run_pass(std::size_t target);
  /// Allows more than before, if there is a way.
  bool relax(std::size_t target);

  std::vector<Ranked_mesh> meshes_;
  Piece_offers pieces_;
  Batches batches_;
  Schedule schedule_;
  std::size_t first_faces_;
  Pass_order order_ = Pass_order::by_cost;
  Strictness strictness_ = Strictness::strict;
  /// How many times the usual number of edges a pass offers. It grows while most are refused.
  double excess_ = 1;
  /// How many passes in a row have taken nothing.
  std::size_t barren_passes_ = 0;
  std::optional<double> error_limit_;
  Error_history history_;
};

/// Runs one mesh down to a count, and compacts it.
Collapse_outcome collapse_in_passes(Collapser& collapser, std::size_t target,
                                    const Schedule& schedule,
                                    const Progress_callback& progress = {});

}  // namespace whittle::internal
