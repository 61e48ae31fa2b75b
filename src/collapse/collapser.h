// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "collapse/corner_watch.h"
#include "collapse/placement.h"
#include "collapse/thinning.h"
#include "collapse/validity.h"
#include "whittle/collapse_policy.h"
#include "whittle/report.h"

namespace whittle::internal {

/// A collapse that has been worked out. Its attributes are in the workspace that planned it.
struct Plan {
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

  /// Goes on from there. Its faces and vertices still descend from the original's.
  Collapser(const Thinned_mesh& thinned, const Collapse_rules& rules);

  /// Makes room for the quadrics of what edits have added. They are stale until they are refreshed.
  void make_room();

  /// Forgets the quadrics and makes them anew, after the mesh was changed other than by collapses.
  void restart();

  Corner_table& mesh() { return mesh_; }
  const Corner_table& mesh() const { return mesh_; }
  Guards& guards() { return guards_; }
  const Guards& guards() const { return guards_; }
  const Collapse_rules& rules() const { return rules_; }
  const Metric& metric() const { return metric_; }
  void set_strictness(Strictness strictness);
  /// Whether it has planes or charts to give up for a face count. Under a bound it never does.
  bool can_yield() const {
    return may_yield_ && !guards_.bounds_error() &&
           (!mesh_.planes_at.empty() || guards_.watches_charts());
  }
  bool has_yielded() const { return has_yielded_; }
  void never_yield() { may_yield_ = false; }
  /// The levels that a scheduler goes through.
  std::vector<Strictness> strictnesses() const;

  /// `observer` sees each plan just before it is carried out, on the thread that does so.
  void observe(std::function<void(const Plan&, const Workspace&)> observer) {
    observer_ = std::move(observer);
  }
  /// From now on a collapse is refused if its rms error is over `limit`.
  void limit_error(double limit) { squared_error_limit_ = square(limit); }
  /// From now on a new position is rounded to multiples of `step`, where that adds next to nothing
  /// to its error.
  void prefer_lattice(double step) { lattice_step_ = step; }
  /// From now on a collapse also costs the largest squared distance of the original's vertices
  /// around it, as if over this area. The mesh must still be the original. It ends with the first
  /// edit.
  void watch_corners(double area) {
    corners_.emplace(mesh_);
    corner_area_ = area;
  }
  /// From now on a vertex that a feature anchors may move, if it stays this near the planes of its
  /// faces and on its curve.
  void allow_sliding(double tolerance) { sliding_tolerance_ = tolerance; }
  /// From now on, where the bound refuses every usual position, one is searched for in this many
  /// steps.
  void search_positions(int steps) { search_steps_ = steps; }
  /// From now on an edge collapses into one of its ends, which keeps its attributes.
  void keep_vertices() { keeps_vertices_ = true; }

  /// Whether the order of early collapses may be rough: nobody records it or depends on it.
  bool may_rank_roughly() const {
    return !observer_ && !guards_.watches_shape() && rules_.policy == nullptr && !corners_;
  }
  void set_rough(bool rough) { rough_ = rough; }
  /// Whether the edge's `cost` is only an estimate. Its `plan` then takes the limit as one, and
  /// needs no fresh quadrics.
  bool is_rough(Index a, Index b) const {
    return rough_ && metric_.has_rough_cost(mesh_, a, b) &&
           !(mesh_.vertices[a].locked && mesh_.vertices[b].locked) && !mesh_.vertices[a].anchored &&
           !mesh_.vertices[b].anchored;
  }

  /// A stale vertex needs this before any of its edges is costed or planned. It leaves the vertex's
  /// star first in `work`.
  void refresh(Index v, Workspace& work) {
    mesh_.gather(v, work.stars[0]);
    refresh(v, work.stars[0], work);
  }
  void refresh(Index v, const Star& star, Workspace& work) {
    mesh_.prune(v, star);
    mesh_.vertices[v].hub = star.size() >= Corner_table::least_hub_valence;
    if (!star.empty()) metric_.refresh(mesh_, v, star, work);
  }

  /// The error that the collapse adds, whether or not it is valid. Infinite between two locks.
  double cost(Index a, Index b, Workspace& work) const {
    if (rules_.policy != nullptr) return cost_by_policy(a, b);
    return weight_of(a, b) * (is_rough(a, b) ? metric_.rough_cost(mesh_, a, b, work)
                                             : exact_cost(a, b, nullptr, work));
  }
  /// The same, at a position that someone else chose.
  double cost_at(Index a, Index b, const Vec3& position, Workspace& work) const {
    return weight_of(a, b) * exact_cost(a, b, &position, work);
  }

  /// The position that `cost` is for.
  Vec3 unchecked_position(Index a, Index b, Workspace& work) const {
    return mesh_.position(a) + first_choice(a, b, metric_.edge_quadric(mesh_, a, b, work)).offset;
  }

  /// Collects the stars of both ends, which `plan` and `plan_at` need.
  void gather(Index a, Index b, Workspace& work) const {
    mesh_.gather(a, work.stars[0]);
    mesh_.gather(b, work.stars[1]);
  }

  /// The best valid collapse of the edge, unless it costs more than `limit`.
  std::optional<Plan> plan(Index a, Index b, double limit, Workspace& work) const;

  /// The collapse to a position that someone else chose, valid or not.
  Plan plan_at(Index a, Index b, Index kept, const Vec3& position, Workspace& work) const;
  bool is_valid(const Plan& plan, Workspace& work) const;

  /// Asks the guards. With `anyway`, the plan can then be committed whatever they say.
  bool guards_allow(const Plan& plan, Workspace& work, bool anyway = false) const;
  /// Moves a vertex, whose star is the first in `work`, to the nearest position that its planes
  /// allow, if that is valid. It is not marked stale.
  bool try_move(Index v, const Vec3& goal, Workspace& work,
                Strictness strictness = Strictness::cautious);
  /// Gives the wedges of that vertex the rows of `row_for`, if no chart comes to overlap.
  bool try_rows(Index v, const std::function<const double*(Index)>& row_for, Workspace& work);
  /// Carries out a flip or a split, if it is valid. Returns the new faces, or none.
  Few<Index> try_edit(const Face_edit& edit, Workspace& work);

  struct Snapshot {
    Corner_table mesh;
    Guards guards;
  };
  Snapshot snapshot() const { return {mesh_, guards_}; }
  /// The quadrics are then out of date until `restart`.
  void return_to(const Snapshot& earlier) {
    guards_.return_to(earlier.guards, mesh_ = earlier.mesh);
  }

  /// Carries out the plan last made in `work`, which the guards must have seen.
  void commit(const Plan& plan, Workspace& work);

  Corner_table::Survivors compact();

 private:
  Plane volume_plane(Index a, Index b, const Workspace& work) const;
  double exact_cost(Index a, Index b, const Vec3* position, Workspace& work) const;
  double weight_of(Index a, Index b) const {
    return weights_.empty()
               ? 1
               : std::max(weights_[mesh_.vertex_name[a]], weights_[mesh_.vertex_name[b]]);
  }
  std::optional<Plan> plan_by_quadric(Index a, Index b, double limit, Workspace& work) const;
  Collapse_policy::Edge edge_for_policy(Index a, Index b) const {
    return {{mesh_.vertex_name[a], mesh_.vertex_name[b]}, {mesh_.position(a), mesh_.position(b)}};
  }
  std::optional<Vec3> placement_by_policy(Index a, Index b) const;
  double cost_by_policy(Index a, Index b) const;
  std::optional<Plan> plan_by_policy(Index a, Index b, double limit, Workspace& work) const;
  Placement first_choice(Index a, Index b, const Edge_quadric& q) const {
    if (keeps_vertices_ || mesh_.vertices[a].stays_put() || mesh_.vertices[b].stays_put())
      return better_end(a, b, q);
    const Placement best = best_placement(q, rules_.preserve_volume);
    return mesh_.planes.empty() ? best : within_planes(a, b, q, best);
  }
  Placement better_end(Index a, Index b, const Edge_quadric& q) const;
  Placement within_planes(Index a, Index b, const Edge_quadric& q, const Placement& free) const;
  /// Whether `removed` may go to where `kept` is.
  bool may_absorb(Index kept, Index removed) const;
  /// Whether both ends may go to `position`, by what they must keep.
  bool keeps_constraints(Index a, Index b, const Vec3& position, const Workspace& work) const;
  std::optional<Plan> search_placement(Index a, Index b, const Edge_quadric& q,
                                       const Placement& best, Workspace& work) const;
  bool only_slides(Index v, const Vec3& position, const Star& star) const;
  bool keeps_locked_edges(const Face_edit& edit) const;
  bool may_merge(Index a, Index b, Workspace& work) const;
  std::optional<Plan> try_placement(Index a, Index b, const Edge_quadric& q,
                                    const Placement& placement, Workspace& work) const;
  double merge_attributes(const Plan& plan, Workspace& work) const;

  void build_quadrics(bool is_original);

  Collapse_rules rules_;
  Corner_table mesh_;
  Metric metric_;
  Facing facing_;
  Guards guards_;
  /// By name, how many times each vertex's costs count. Empty without an importance.
  std::vector<double> weights_;

  std::function<void(const Plan&, const Workspace&)> observer_;
  double squared_error_limit_ = infinity;
  double lattice_step_ = infinity;
  std::optional<Corner_watch> corners_;
  double corner_area_ = 0;

  std::optional<double> sliding_tolerance_;

  int search_steps_ = 0;
  bool keeps_vertices_ = false;
  bool rough_ = false;
  bool may_yield_ = true;
  bool has_yielded_ = false;
  Strictness strictness_ = Strictness::strict;
};

}  // namespace whittle::internal
