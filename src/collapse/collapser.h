// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "collapse/placement.h"
#include "collapse/validity.h"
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

  /// Forgets the quadrics and makes them anew, after the mesh was changed other than by collapses.
  void restart();

  Corner_table& mesh() { return mesh_; }
  const Corner_table& mesh() const { return mesh_; }
  Guards& guards() { return guards_; }
  const Guards& guards() const { return guards_; }
  const Collapse_rules& rules() const { return rules_; }
  const Metric& metric() const { return metric_; }
  void set_strictness(Strictness strictness) { strictness_ = strictness; }

  /// `observer` sees each plan just before it is carried out, on the thread that does so.
  void observe(std::function<void(const Plan&, const Workspace&)> observer) {
    observer_ = std::move(observer);
  }
  /// From now on a collapse is refused if its rms error is over `limit`.
  void limit_error(double limit) { squared_error_limit_ = square(limit); }
  /// From now on a new position is rounded to multiples of `step`, where that adds next to nothing
  /// to its error.
  void prefer_lattice(double step) { lattice_step_ = step; }
  /// From now on an edge collapses into one of its ends, which keeps its attributes.
  void keep_vertices() { keeps_vertices_ = true; }

  /// Whether the order of early collapses may be rough: nobody records it or depends on it.
  bool may_rank_roughly() const { return !observer_ && !guards_.any(); }
  void set_rough(bool rough) { rough_ = rough; }
  /// Whether the edge's `cost` is only an estimate. Its `plan` then takes the limit as one, and
  /// needs no fresh quadrics.
  bool is_rough(Index a, Index b) const {
    return rough_ && metric_.has_rough_cost(mesh_, a, b) &&
           !(mesh_.vertices[a].locked && mesh_.vertices[b].locked);
  }

  /// A stale vertex needs this before any of its edges is costed or planned. It leaves the vertex's
  /// star first in `work`.
  void refresh(Index v, Workspace& work) {
    mesh_.gather(v, work.stars[0]);
    refresh(v, work.stars[0], work);
  }
  void refresh(Index v, const Star& star, Workspace& work) {
    mesh_.prune(v, star);
    if (!star.empty()) metric_.refresh(mesh_, v, star, work);
  }

  /// The error that the collapse adds, whether or not it is valid. Infinite between two locks.
  double cost(Index a, Index b, Workspace& work) const {
    return is_rough(a, b) ? metric_.rough_cost(mesh_, a, b, work) : exact_cost(a, b, work);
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
  bool guards_allow(const Plan& plan, Workspace& work, bool anyway = false) const {
    return !guards_.any() || guards_.allow(mesh_, {plan.a, plan.b}, work.stars, plan.kept,
                                           plan.position, work.guarded, anyway);
  }

  /// Moves a vertex, whose star is the first in `work`, if that is valid. It is not marked stale.
  bool try_move(Index v, const Vec3& position, Workspace& work);

  /// Carries out the plan last made in `work`, which the guards must have seen.
  void commit(const Plan& plan, Workspace& work);

  Corner_table::Survivors compact();

 private:
  Plane volume_plane(Index a, Index b, const Workspace& work) const;
  double exact_cost(Index a, Index b, Workspace& work) const;
  Placement first_choice(Index a, Index b, const Edge_quadric& q) const {
    const bool locked_a = mesh_.vertices[a].locked;
    const bool locked_b = mesh_.vertices[b].locked;
    if (!locked_a && !locked_b)
      return keeps_vertices_ ? placed_at(q, q.error.c <= q.error(q.edge) ? Vec3{} : q.edge)
                             : best_placement(q, rules_.preserve_volume);
    return locked_a && locked_b ? Placement{{}, infinity}
                                : placed_at(q, locked_a ? Vec3{} : q.edge);
  }
  bool may_merge(Index a, Index b, Workspace& work) const;
  std::optional<Plan> try_placement(Index a, Index b, const Edge_quadric& q,
                                    const Placement& placement, Workspace& work) const;
  double merge_attributes(const Plan& plan, Workspace& work) const;

  void build_quadrics();

  Collapse_rules rules_;
  Corner_table mesh_;
  Metric metric_;
  Guards guards_;

  std::function<void(const Plan&, const Workspace&)> observer_;
  double squared_error_limit_ = infinity;
  double lattice_step_ = infinity;

  bool keeps_vertices_ = false;
  bool rough_ = false;
  Strictness strictness_ = Strictness::strict;
};

}  // namespace whittle::internal
