// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/enclosing_run.h"

#include <fmt/format.h>

#include "collapse/parallel_scheduler.h"
#include "fit/correspondence.h"
#include "fit/fit.h"
#include "fit/inflation.h"
#include "mesh/rounding.h"
#include "mesh/weld.h"
#include "methods/budget.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "methods/table.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// The shares of the hull's distance from the solid that the first collapses may use. Narrow gaps
/// need the smaller ones.
constexpr std::array first_shares{0.5, 0.1, 0.01};
/// Where a count is not reached, the hull moves out by this share of its distance again, up to so
/// many times.
constexpr double further_inflation = 0.6;
constexpr int most_inflations = 10;

class Hull_maker {
 public:
  Hull_maker(const Task& task, const Single_task& own)
      : task_(task),
        mesh_(own.mesh),
        target_(own.faces.value_or(0)),
        solid_(*mesh_.input, std::max(task.goal.used_error / task.goal.scale_of(mesh_),
                                      1e-12 * mesh_.model_size)) {}

  Reduced_mesh run() {
    if (!is_balanced(mesh_.input->triangles))
      throw Input_error("it is not closed, so it has no solid to enclose");
    double limit = infinity;
    if (task_.options.error) limit = task_.goal.tolerances(task_.options, mesh_).limit;
    double distance = 0.5 * limit;
    if (target_ > 0) distance = std::min(distance, error_at_target());
    start(distance, limit);
    collapser_->guards().enclose(solid_);
    collapser_->guards().use_share_of_error(1);
    for (int round = 0; collapse(target_) > target_ && target_ > 0 && round < most_inflations &&
                        distance < 0.5 * limit;
         ++round) {
      inflate(*collapser_, further_inflation * distance, 2 * distance);
      distance *= 1 + further_inflation;
    }
    if (asks_for_fit(task_.options))
      fit_usually(*collapser_, *mesh_.input, collapser_->mesh().faces.size(), {});
    remesh_if_asked(*collapser_, task_, mesh_);
    const Corner_table& hull = collapser_->mesh();
    if (!solid_.is_inside(hull.positions(), hull.triangles()))
      throw Input_error(
          "a piece of it is inside out, or lies within another, so it is no solid to enclose");
    mesh_.bound = collapser_->guards().bound();
    return hull.extract();
  }

 private:
  std::size_t collapse(std::size_t target) {
    collapser_->restart();
    Parallel_scheduler scheduler({{collapser_.get(), mesh_.model_size, 1}}, Effort::balanced);
    scheduler.run(target, as_checkpoints(0.1));
    scheduler.compact();
    return scheduler.faces();
  }

  double error_at_target() const {
    Collapser trial(*mesh_.input, collapse_rules(task_.options), mesh_.model_size);
    Parallel_scheduler scheduler({{&trial, mesh_.model_size, 1}}, Effort::fast);
    scheduler.run(target_, {});
    scheduler.compact();
    return std::max(0.4 * farthest_vertex(*mesh_.input, trial.mesh()),
                    100 * planar_tolerance(mesh_.input->positions) + 1e-5 * mesh_.model_size);
  }

  /// Makes a first hull, about `distance` outside the solid.
  void start(double distance, double limit) {
    std::optional<Vec3> contact;
    for (const double share : first_shares) {
      collapser_ = guarded_collapser(task_, mesh_);
      Guards& guards = collapser_->guards();
      if (!task_.options.error) guards.bound_error(*mesh_.input, {share * distance});
      if (task_.options.error) guards.use_share_of_error(share * distance / limit);
      collapse(0);
      if (!task_.options.error) guards.stop_bounding_error();
      guards.use_share_of_error(1);
      inflate(*collapser_, distance, 1.7 * distance);
      contact = clear_of_solid(*collapser_, solid_, 0.5 * share * distance);
      if (!contact) return;
    }
    const Vec3 p = mesh_.placements[0].point(*contact);
    throw Input_error(fmt::format(
        "no hull fits around it near ({:.6g}, {:.6g}, {:.6g}), where it touches or "
        "crosses itself, or a vertex is locked; --topology free with --faces wraps any model",
        p[0], p[1], p[2]));
  }

  const Task& task_;
  Reduction& mesh_;
  std::size_t target_;
  Enclosure solid_;
  std::unique_ptr<Collapser> collapser_;
};

}  // namespace

Outcome collapse_around(const Task& task) {
  return reduce_each(task, [&](const Single_task& own) { return Hull_maker(task, own).run(); });
}

}  // namespace whittle::internal
