// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/hull.h"

#include <fmt/format.h>

#include "fit/correspondence.h"
#include "fit/inflation.h"
#include "mesh/rounding.h"
#include "mesh/weld.h"
#include "methods/budget.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "methods/edge_collapse/refinements.h"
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

const Wedge_mesh& solid_of(const Reduction& mesh) {
  return mesh.solid != nullptr ? *mesh.solid : *mesh.input;
}

/// Adds the hull of one mesh to the collapsers.
class Hull_maker {
 public:
  Hull_maker(const Task& task, const Single_task& own, const Enclosure& solid, Collapsers& hulls)
      : task_(task),
        mesh_(own.mesh),
        target_(static_cast<std::size_t>(task.collapse().share_of_count *
                                         static_cast<double>(own.faces.value_or(0)))),
        solid_(solid),
        hulls_(hulls),
        limit_(task.plan.keep.error ? task.goal.tolerances(task.plan.keep, mesh_).limit
                                    : infinity) {}

  void run() {
    if (!is_balanced(mesh_.input->triangles))
      throw Input_error("it is not closed, so it has no solid to enclose");
    double distance = 0.5 * limit_;
    if (target_ > 0) distance = std::min(distance, error_at_target());
    start(distance);
    hull().guards().enclose(solid_);
    for (int round = 0; collapse(target_) > target_ && target_ > 0 && round < most_inflations &&
                        distance < 0.5 * limit_;
         ++round) {
      inflate(hull(), further_inflation * distance, 2 * distance);
      distance *= 1 + further_inflation;
    }
  }

 private:
  Collapser& hull() const { return hulls_.back(); }

  std::size_t collapse(std::size_t target) const {
    hull().restart();
    collapse_in_passes(hull(), target, {task_.collapse().effort}, as_checkpoints(0.1));
    return hull().mesh().faces.size();
  }

  double error_at_target() const {
    Collapser trial(*mesh_.input, task_.collapse().rules, mesh_.model_size);
    collapse_in_passes(trial, target_, {Effort::fast});
    return std::max(0.4 * farthest_vertex(solid_of(mesh_), trial.mesh()),
                    100 * planar_tolerance(mesh_.input->positions) + 1e-5 * mesh_.model_size);
  }

  /// Makes a first hull, about `distance` outside the solid.
  void start(double distance) const {
    const bool is_bounded = limit_ < infinity;
    std::optional<Vec3> contact;
    for (const double share : first_shares) {
      hulls_.push_back(collapser_for(task_, mesh_, task_.collapse().rules));
      watch_from_start(hull(), mesh_);
      Guards& guards = hull().guards();
      if (!is_bounded) guards.bound_error(*mesh_.input, {share * distance});
      if (is_bounded) guards.use_share_of_error(share * distance / limit_);
      collapse(0);
      if (!is_bounded) guards.stop_bounding_error();
      guards.use_share_of_error(1);
      inflate(hull(), distance, 1.7 * distance);
      contact = clear_of_solid(hull(), solid_, 0.5 * share * distance);
      if (!contact) return;
      hulls_.pop_back();
    }
    const Vec3 p = mesh_.placements[0].point(*contact);
    throw Input_error(fmt::format(
        "no hull fits around it near ({:.6g}, {:.6g}, {:.6g}), where it touches or "
        "crosses itself, or a vertex is locked; --topology free with --faces wraps any model",
        p[0], p[1], p[2]));
  }

  const Task& task_;
  const Reduction& mesh_;
  std::size_t target_;
  const Enclosure& solid_;
  Collapsers& hulls_;
  /// The bound on the error, if there is one.
  double limit_;
};

}  // namespace

Outcome make_hulls(const Task& task) {
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  std::deque<Enclosure> solids;
  Collapsers hulls;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    Reduction& mesh = task.meshes[i];
    solids.emplace_back(solid_of(mesh), task.goal.rounding_margin(mesh));
    as_step(0.8 * share_of_step(i, shares.size()), [&] {
      Hull_maker(task, {mesh, shares[i]}, solids.back(), hulls).run();
    });
  }
  task.log.note("enclose", faces_of(hulls, task.meshes));
  refine(task, hulls, Meshes::independent);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const Wedge_mesh& hull = task.meshes[i].output.mesh;
    if (!solids[i].is_inside(hull.positions, hull.triangles))
      throw Input_error(
          "a piece of it is inside out, or lies within another, so it is no solid to enclose");
  }
  return {};
}

}  // namespace whittle::internal
