// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>
#include <optional>

#include "collapse/corner_watch.h"
#include "collapse/placement.h"
#include "collapse/validity.h"
#include "whittle/collapse_policy.h"
#include "whittle/report.h"

namespace whittle::internal {

/// A collapse that has been worked out. Its attributes are in the workspace that planned it.
struct Collapse_plan {
  Index a;
  Index b;
  /// The end that lives on.
  Index kept;
  Vec3 position;
  double cost;
  /// The area over which `cost` is summed.
  double area;

  double squared_error() const { return area > 0 ? cost / area : 0; }
};

/// What the move of a single vertex may do.
struct Move_rules {
  Strictness strictness = Strictness::cautious;
  /// If set, a vertex that a feature anchors may move too, as long as it stays this near the planes
  /// of its faces and on its curve.
  std::optional<double> sliding_tolerance = std::nullopt;
  /// Whether it may leave its curve as well, since all of that moves, as on a hull.
  bool lifts_anchors = false;
};

/// How a scheduler's run on one mesh ended.
struct Collapse_outcome {
  Stop_reason reason;
  /// The rms error of the costliest collapse.
  double error;
};

/// The rules of edge collapse, for any scheduler: what an edge costs, whether it may go, and where
/// its vertex lands. Calls whose edges share no neighbour may run at the same time.
class Collapser {
 public:
  /// `model_size` is the longest side of the whole model, in this mesh's units.
  Collapser(const Wedge_mesh& mesh, const Collapse_rules& rules, double model_size);

  /// Starts afresh from the mesh as it is, after it was changed other than by collapses.
  void restart();

  Corner_table& mesh() { return mesh_; }
  const Corner_table& mesh() const { return mesh_; }
  Guards& guards() { return guards_; }
  const Guards& guards() const { return guards_; }
  const Collapse_rules& rules() const { return rules_; }
  /// The longest side of the whole model, in this mesh's units.
  double model_size() const { return model_size_; }
  const Metric& metric() const { return metric_; }
  void set_strictness(Strictness strictness);
  /// Whether it has planes or charts to give up for a face count. Under a bound it never does.
  bool has_soft_constraints() const {
    return !guards_.bounds_error() && (!mesh_.planes_at.empty() || guards_.watches_charts());
  }
  bool has_dropped_soft_constraints() const { return has_dropped_soft_constraints_; }
  /// The levels that a scheduler goes through.
  std::vector<Strictness> strictnesses() const;

  /// `observer` sees each plan just before it is carried out, on the thread that does so.
  void observe(std::function<void(const Collapse_plan&, const Workspace&)> observer) {
    observer_ = std::move(observer);
  }
  /// From now on a collapse is refused if its rms error is over `limit`.
  void limit_error(double limit) { squared_error_limit_ = square(limit); }
  /// From now on, where the bound refuses the best position, another is searched for in this many
  /// steps.
  void search_positions(int steps) { search_steps_ = steps; }

  /// From now on an anchored vertex may merge into any other that is this near, though that joins
  /// their curves or bends its planes.
  void join_corners_within(double reach) { corner_reach_ = reach; }

  /// Whether early collapses may go in the order of memory: nobody records theirs, or depends on
  /// it.
  bool may_sweep() const {
    return has_estimates() && !observer_ && !guards_.needs_order() && !corners_;
  }
  /// Whether `estimate_edges` can be had.
  bool has_estimates() const { return rules_.policy == nullptr && metric_.has_estimates(); }

  /// Gathers and measures the star of a vertex, as one end of an edge.
  void look_at(Index v, std::size_t end, Workspace& work) const {
    gather_end(v, end, work);
    metric_.measure(mesh_, end, work);
  }
  /// Writes to `work.estimates` what it would roughly cost to take the first end into the `next` of
  /// each of its faces; if it is irregular, then also into each `previous`. Each list fills whole
  /// blocks, and is infinite where there is no edge that it may take. Returns how many it wrote.
  std::size_t estimate_edges(Workspace& work) const;

  /// The error that the collapse of the ends that were looked at adds, whether or not it is valid.
  /// It is infinite between two locks. Someone else may choose the `position`.
  double cost(Workspace& work, const Vec3* position = nullptr) const;
  /// The position that `cost` is for.
  Vec3 unchecked_position(Workspace& work) const {
    const Index a = work.stars[0].center();
    return mesh_.position(a) + first_choice(metric_.edge_quadric(mesh_, work), work).offset;
  }

  /// Collects the stars of both ends, which `plan` and `plan_at` need.
  void gather(Index a, Index b, Workspace& work) const {
    gather_end(a, 0, work);
    gather_end(b, 1, work);
  }
  void gather_end(Index v, std::size_t end, Workspace& work) const {
    mesh_.gather(v, work.stars[end]);
    work.ends[end].known = Edge_end::Known::nothing;
  }

  /// The best valid collapse of the edge, unless it costs more than `limit`. If there is none, it
  /// sets `work.cost_to_retry`.
  std::optional<Collapse_plan> plan(Index a, Index b, double limit, Workspace& work) const;

  /// The collapse to a position that someone else chose, valid or not.
  Collapse_plan plan_at(Index a, Index b, Index kept, const Vec3& position, Workspace& work) const;
  bool is_valid(const Collapse_plan& plan, Workspace& work) const;

  /// Whether a step at these vertices may move the border of a chart that is guarded. That is not
  /// local, so only one such step may be under way at a time.
  bool moves_charts(Index a, Index b) const {
    return (mesh_.vertices[a].on_chart_border || mesh_.vertices[b].on_chart_border) &&
           guards_.watches_charts();
  }
  /// Asks the guards. With `anyway`, the plan can then be committed whatever they say.
  bool guards_allow(const Collapse_plan& plan, Workspace& work, bool anyway = false) const;
  /// Moves a vertex, whose star is the first in `work`, to the nearest position that its planes
  /// allow, if that is valid. It is not marked stale.
  bool try_move(Index v, const Vec3& goal, Workspace& work, const Move_rules& how = {});
  /// The same in two steps. The first returns that position.
  std::optional<Vec3> plan_move(Index v, const Vec3& goal, Workspace& work,
                                const Move_rules& how = {}) const;
  void commit_move(Index v, const Vec3& position, Workspace& work);
  /// Writes the new row of a wedge.
  using Row_source = std::function<void(Index wedge, double* row)>;
  /// Whether the wedges of that vertex may get new rows. If so, `commit_rows` gives them those.
  bool plan_rows(Index v, const Row_source& row_for, Workspace& work) const;
  void commit_rows(Workspace& work);
  /// Carries out a flip or a split, if it is valid. Returns the new faces, or none.
  Few<Index> try_edit(const Face_edit& edit, Workspace& work);

  struct Snapshot {
    Corner_table mesh;
    Guards guards;
    std::vector<double> weights;
  };
  Snapshot snapshot() const { return {mesh_, guards_, weights_}; }
  /// Quadrics that are stored are then out of date until `restart`.
  void return_to(const Snapshot& earlier) {
    guards_.return_to(earlier.guards, mesh_ = earlier.mesh);
    weights_ = earlier.weights;
  }

  /// Carries out the plan last made in `work`, which the guards must have seen.
  void commit(const Collapse_plan& plan, Workspace& work);

  Corner_table::Survivors compact();

 private:
  Edge_quadric measure_edge(Workspace& work) const {
    metric_.measure(mesh_, 0, work);
    metric_.measure(mesh_, 1, work);
    return metric_.edge_quadric(mesh_, work);
  }
  double weight_of(Index a, Index b) const {
    return weights_.empty()
               ? 1
               : std::max(weights_[mesh_.vertex_name[a]], weights_[mesh_.vertex_name[b]]);
  }
  std::optional<Collapse_plan> plan_by_quadric(Index a, Index b, double limit,
                                               Workspace& work) const;
  Collapse_policy::Edge edge_for_policy(Index a, Index b) const {
    return {{mesh_.vertex_name[a], mesh_.vertex_name[b]}, {mesh_.position(a), mesh_.position(b)}};
  }
  std::optional<Vec3> placement_by_policy(Index a, Index b) const;
  double cost_by_policy(Index a, Index b) const;
  std::optional<Collapse_plan> plan_by_policy(Index a, Index b, double limit,
                                              Workspace& work) const;
  /// Whether the merged vertex may lie elsewhere than at an end.
  bool is_free(Index a, Index b) const {
    return !rules_.keeps_vertices && !mesh_.vertices[a].stays_put() &&
           !mesh_.vertices[b].stays_put();
  }
  Placement first_choice(const Edge_quadric& q, const Workspace& work) const;
  /// The end whose place a kept seam needs, if just one is such.
  std::optional<std::size_t> end_held_by_seam(const Workspace& work) const;
  Placement better_end(Index a, Index b, const Edge_quadric& q) const;
  Placement within_planes(Index a, Index b, const Edge_quadric& q, const Placement& free) const;
  /// Whether `removed` may go to where `kept` is.
  bool may_absorb(Index kept, Index removed) const;
  /// Whether both ends may go to `position`, by what they must keep.
  bool keeps_constraints(Index a, Index b, const Vec3& position, const Workspace& work) const;
  std::optional<Collapse_plan> search_placement(Index a, Index b, const Edge_quadric& q,
                                                Placement placement, Workspace& work) const;
  bool only_slides(Index v, const Vec3& position, const Star& star, double tolerance) const;
  bool keeps_locked_edges(const Face_edit& edit) const;
  bool may_merge(Index a, Index b, Workspace& work) const;
  std::optional<Collapse_plan> try_placement(Index a, Index b, const Edge_quadric& q,
                                             const Placement& placement, Workspace& work) const;
  /// With `keeps_rows`, the wedges of the end that is kept stay as they are.
  double merge_attributes(const Collapse_plan& plan, bool keeps_rows, Workspace& work) const;

  Collapse_rules rules_;
  double model_size_;
  Corner_table mesh_;
  Metric metric_;
  Facing facing_;
  Guards guards_;
  /// By name, how many times each vertex's costs count. Empty without an importance.
  std::vector<double> weights_;

  std::function<void(const Collapse_plan&, const Workspace&)> observer_;
  double squared_error_limit_ = infinity;
  double corner_reach_ = 0;
  std::optional<Corner_watch> corners_;
  /// Two steps save a tenth of the faces, and take a tenth more time.
  int search_steps_ = 2;
  bool has_dropped_soft_constraints_ = false;
  Strictness strictness_ = Strictness::strict;
};

using Collapsers = std::deque<Collapser>;

/// For each vertex, how many times a squared error there counts by the attribute that `importance`
/// names. Empty if that is empty.
std::vector<double> importance_weights(const Wedge_mesh& mesh, std::string_view importance);

}  // namespace whittle::internal
