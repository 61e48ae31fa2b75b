// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "collapse/edge_ranking.h"
#include "whittle/report.h"

namespace whittle::internal {

/// One mesh of a model whose meshes share a face budget.
struct Scheduled_mesh {
  Collapser* collapser;
  /// The longest side of the whole model, in this mesh's units.
  double model_size;
  /// How often the mesh is drawn.
  std::size_t copies;
};

/// Above this many faces, estimated costs give as good a result as exact ones.
std::size_t rough_above(Effort effort, std::size_t target);

/// Collapses edges in passes of three steps: `rank` the edges, `select` those under one cost
/// threshold, and `collapse` them. That runs in parallel within blocks of consecutive vertices;
/// edges that straddle blocks wait for a round of larger blocks. The blocks do not depend on the
/// threads, so neither does the result.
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

  /// Compacts every mesh.
  void compact();

  std::size_t faces() const;
  /// The rms error of the costliest collapse, as a share of the model's size.
  double worst_error() const { return std::sqrt(worst_squared_error_); }

  /// Of a run that has ended at its floor: the fewest faces at which its error had not yet soared,
  /// unless it never did.
  std::optional<std::size_t> faces_before_ruin() const;

 private:
  /// A run goes through these in order, and may skip the first.
  enum class Phase {
    rough,    ///< Far from the target: large passes, ordered by estimated costs.
    exact,    ///< Smaller passes, ordered by the metric itself.
    lenient,  ///< No strict collapse is left, so faces may be distorted more.
    yielding  ///< None at all is left, so planes and charts give way.
  };

  struct Cost_sample {
    float cost;
    /// Those that it stands for.
    std::size_t faces;
  };
  struct Batch {
    float threshold;
    /// Those that would go if every candidate did.
    std::size_t faces_at_stake;
    /// No edge is left to offer, or too few under the limit on cost.
    bool exhausted;
  };

  struct Part : Scheduled_mesh {
    std::unique_ptr<Edge_ranking> ranking;
    std::size_t faces;
    std::size_t vertices;
    std::vector<Candidate> pending;
  };

  struct Tally {
    std::size_t faces = 0;
    std::size_t collapses = 0;
    double worst_squared_error = 0;
  };

  enum class Outcome { done, deferred };

  /// The vertices that a task may touch, and the most faces that one collapse may take.
  struct Scope {
    Index begin;
    Index end;
    std::size_t faces;
  };

  void enter(Phase phase);
  void rank();
  Batch select(std::size_t target);
  void collapse(const Batch& batch, std::size_t target);

  /// By ascending cost.
  std::vector<Cost_sample> sample_costs() const;
  float choose_threshold(std::size_t target) const;
  std::size_t collect_candidates(float threshold);
  Outcome attempt(Part& part, const Candidate& candidate, float threshold, const Scope& scope,
                  Workspace& work, Tally& tally) const;
  void run_blocks(Part& part, float threshold, Tally& tally) const;
  void run_in_order(float threshold, std::size_t target);
  void record(Part& part, const Tally& tally);

  std::vector<Part> parts_;
  Effort effort_;
  std::size_t first_faces_ = 0;
  Phase phase_ = Phase::exact;
  double worst_squared_error_ = 0;
  std::optional<float> cost_limit_;
  /// The faces and `worst_error` after each pass.
  std::vector<std::pair<std::size_t, double>> history_;
};

}  // namespace whittle::internal
