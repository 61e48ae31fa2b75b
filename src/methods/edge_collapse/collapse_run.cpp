// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapse_run.h"

#include <deque>

#include <fmt/core.h>
#include <fmt/format.h>

#include "cgal/cgal_scheduler.h"
#include "collapse/parallel_scheduler.h"
#include "fit/angle_remeshing.h"
#include "fit/fit.h"
#include "fit/optimiser.h"
#include "fit/remeshing.h"
#include "geometry/self_intersections.h"
#include "methods/budget.h"
#include "methods/cad/cad_run.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "methods/edge_collapse/enclosing_run.h"
#include "methods/edge_collapse/neighbourhood.h"
#include "methods/pair_contraction/pair_run.h"
#include "methods/table.h"
#include "support/progress.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Of flipping, fitting and collapsing again under a bound; later rounds gain about a percent.
constexpr int most_refits = 3;
constexpr int minimax_steps = 6;
constexpr std::size_t faces_fitted_at_once = 100000;

/// Otherwise a bound stops it in time, it cannot go back, or its caller needs the floor itself.
bool avoids_wrecking(const Simplify_options& options) {
  return !options.error && options.policy == nullptr && options.topology == Topology::keep &&
         !options.pair_distance;
}

Parallel_scheduler scheduler_for(Collapsers& collapsers, const std::vector<Reduction>& meshes,
                                 const Simplify_options& options) {
  std::vector<Scheduled_mesh> scheduled;
  for (std::size_t i = 0; i < meshes.size(); ++i)
    scheduled.push_back(
        {&collapsers[i], meshes[i].model_size, meshes[i].copies(), meshes[i].losses});
  Parallel_scheduler scheduler(scheduled, options.effort);
  if (avoids_wrecking(options)) scheduler.avoid_wrecking();
  return scheduler;
}

bool kept_charts_apart(const Collapsers& collapsers) {
  return std::none_of(collapsers.begin(), collapsers.end(),
                      [](const Collapser& c) { return c.has_yielded(); });
}

/// Why a run that could go no further ends where it does. Empty if it is at its floor, and sound.
std::string wrecking_obstacle(const Parallel_scheduler& scheduler) {
  if (scheduler.has_held_back()) return "going further would wreck the model";
  if (!scheduler.history().faces_before_it_soared()) return {};
  return fmt::format("the least that is possible is {}, and going that far would wreck the model",
                     scheduler.faces());
}

/// With `side_by_side`, small meshes are fitted some at a time.
bool fit_all(Collapsers& collapsers, const std::vector<Reduction>& meshes, bool side_by_side,
             const Progress_callback& progress) {
  std::size_t scene_faces = 0;
  for (const Collapser& collapser : collapsers) scene_faces += collapser.mesh().faces.size();
  for (std::size_t first = 0, last = 0; first < meshes.size(); first = last) {
    std::size_t faces = meshes[last++].input->triangles.size();
    for (; side_by_side && last < meshes.size(); ++last) {
      faces += meshes[last].input->triangles.size();
      if (faces > faces_fitted_at_once) break;
    }
    const Progress_callback own = nth_part_of(progress, first, meshes.size());
    if (last == first + 1) {
      if (!fit_usually(collapsers[first], *meshes[first].input, scene_faces, own)) return false;
      continue;
    }
    if (own && !own(0)) return false;
    parallel_for(last - first, 1, [&](std::size_t i) {
      fit_usually(collapsers[first + i], *meshes[first + i].input, scene_faces, {});
    });
  }
  return true;
}

/// Where a run that may have to go back keeps a copy: a fifth of the faces apart, and last at
/// twice the target, since most intersections come late.
std::size_t next_checkpoint(std::size_t faces, std::size_t target) {
  return faces > 8 * target ? std::max(faces / 5, 2 * target) : faces > 3 * target ? 2 * target : 0;
}

/// Checking the small result for intersections is far cheaper than checking every collapse. So a
/// run on meshes without neighbours goes unwatched, and only if it made an intersection is it
/// repeated, watched, from a state without any.
class Collapse_run {
 public:
  explicit Collapse_run(const Task& task)
      : task_(task),
        meshes_(task.meshes),
        options_(task.options),
        target_(task.goal.faces.value_or(0)),
        neighbourhood_(meshes_),
        fits_(asks_for_fit(options_)) {}

  Outcome run() {
    const bool optimises = options_.effort == Effort::best && fits_ && !options_.error;
    const bool goes_further = optimises || asks_for_remeshing(options_);
    const double collapsed = goes_further ? 0.2 : fits_ ? 0.6 : 1;
    const double fitted = goes_further ? 0.3 : 1;
    const Progress_callback progress = part_of(options_.progress, 0, collapsed);
    collapsers_ = collapsers_for(task_);
    // A policy cannot go back.
    const bool watched = !neighbourhood_.empty() || options_.policy != nullptr;
    if (watched) neighbourhood_.watch(collapsers_);
    const bool checked_afterwards =
        !watched && std::any_of(meshes_.begin(), meshes_.end(),
                                [](const Reduction& mesh) { return mesh.touching_depth; });
    bool goes_on = collapse(progress, checked_afterwards);
    if (goes_on && sound_faces_) {
      target_ = *sound_faces_;
      worst_error_ = 0;
      earlier_.clear();
      collapsers_ = collapsers_for(task_);
      if (watched) neighbourhood_.watch(collapsers_);
      goes_on = collapse(part_of(options_.progress, collapsed, collapsed), checked_afterwards);
    }
    if (goes_on && checked_afterwards && !is_clean(collapsers_)) {
      go_back();
      goes_on = collapse(part_of(options_.progress, collapsed, collapsed), false);
    }
    earlier_.clear();
    if (goes_on && (fits_ || goes_further)) neighbourhood_.watch(collapsers_);
    goes_on = goes_on && (!fits_ || fit(part_of(options_.progress, collapsed, fitted)));
    if (goes_on && options_.error && options_.effort == Effort::best && !goes_further)
      goes_on = collapse_further();
    for (std::size_t i = 0; goes_on && i < meshes_.size(); ++i) {
      Reduction& mesh = meshes_[i];
      if (optimises && changed(i))
        goes_on = optimise(collapsers_[i], *mesh.input, mesh.model_size,
                           nth_part_of(part_of(options_.progress, fitted, 1), i, meshes_.size()));
      if (asks_for_remeshing(options_))
        goes_on =
            with_checkpoints(nth_part_of(part_of(options_.progress, fitted, 1), i, meshes_.size()),
                             [&] { remesh_if_asked(collapsers_[i], task_, mesh); });
      if (!goes_on) break;
      mesh.output = collapsers_[i].mesh().extract();
      mesh.bound = collapsers_[i].guards().bound();
    }
    Outcome outcome{!goes_on, worst_error_ * task_.goal.box.longest_side()};
    outcome.kept_charts_apart = kept_charts_apart(collapsers_);
    outcome.obstacle = obstacle_;
    if (neighbourhood_.pierced() > 0 && is_intersection_free(options_))
      outcome.warnings.push_back(
          fmt::format("{} pairs of meshes intersect each other in the input, and may do so "
                      "anywhere in the result",
                      neighbourhood_.pierced()));
    return outcome;
  }

 private:
  bool changed(std::size_t i) const {
    return collapsers_[i].mesh().faces.size() < meshes_[i].input->triangles.size();
  }

  bool is_clean(const Collapsers& state) const {
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      const Corner_table& mesh = state[i].mesh();
      if (!meshes_[i].touching_depth) continue;
      if (meshes_[i].is_clean
              ? intersects_itself(mesh.positions(), mesh.triangles())
              : has_new_self_intersections(mesh.positions(), mesh.triangles(), *meshes_[i].input,
                                           *meshes_[i].touching_depth))
        return false;
    }
    return true;
  }

  void go_back() {
    while (!earlier_.empty() && !is_clean(earlier_.back())) earlier_.pop_back();
    if (earlier_.empty()) {
      collapsers_.clear();
      collapsers_ = collapsers_for(task_);
    } else {
      collapsers_ = std::move(earlier_.back());
    }
    neighbourhood_.watch(collapsers_);
  }

  bool collapse(const Progress_callback& progress, bool remembers) {
    if (!runs_in_parallel(options_)) return collapse_one_by_one(progress);
    Parallel_scheduler scheduler = scheduler_for(collapsers_, meshes_, options_);
    std::optional<Stop_reason> reason;
    while (!reason) {
      reason = scheduler.run(target_, progress,
                             remembers ? next_checkpoint(scheduler.faces(), target_) : 0);
      scheduler.compact();
      if (!reason) earlier_.push_back(collapsers_);
    }
    if (reason == Stop_reason::no_valid_collapse && avoids_wrecking(options_)) {
      sound_faces_ = scheduler.history().faces_before_it_soared();
      obstacle_ = wrecking_obstacle(scheduler);
    }
    worst_error_ = std::max(worst_error_, scheduler.worst_error());
    return reason != Stop_reason::cancelled;
  }

  bool collapse_one_by_one(const Progress_callback& progress) {
    const std::vector<std::optional<std::size_t>> shares = share_budget(task_);
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      const Collapse_outcome outcome =
          collapse_alone(collapsers_[i], meshes_[i].model_size, shares[i].value_or(0), options_,
                         nth_part_of(progress, i, meshes_.size()));
      worst_error_ = std::max(worst_error_, outcome.error / meshes_[i].model_size);
      if (outcome.reason == Stop_reason::cancelled) return false;
    }
    return true;
  }

  bool fit(const Progress_callback& progress) {
    return fit_all(collapsers_, meshes_, neighbourhood_.empty(), progress);
  }

  /// Flips, and a fit that minds the largest distances, make room under the bound for more
  /// collapses.
  bool collapse_further() {
    const Progress_callback waiting = part_of(options_.progress, 0.99, 0.99);
    const Fit_budget budget{16, 8, 1, 1};
    std::deque<Correspondence> originals;
    for (std::size_t i = 0; i < meshes_.size(); ++i)
      originals.emplace_back(*meshes_[i].input,
                             budget.forward_per_face * collapsers_[i].mesh().faces.size() + 1);
    for (int round = 0; round < most_refits && fits_; ++round) {
      for (std::size_t i = 0; i < meshes_.size(); ++i) {
        flip_to_better_diagonals(
            collapsers_[i], originals[i],
            originals[i].match(collapsers_[i].mesh(), budget.backward_per_face));
        if (!fit_to_original(collapsers_[i], originals[i], budget, waiting)) return false;
        collapsers_[i].mesh().classify_vertices();
        collapsers_[i].search_positions(minimax_steps);
      }
      if (!collapse(waiting, false)) return false;
    }
    return fit(waiting);
  }

  const Task& task_;
  std::vector<Reduction>& meshes_;
  const Simplify_options& options_;
  std::size_t target_;
  Neighbourhood neighbourhood_;
  bool fits_;
  Collapsers collapsers_;
  std::vector<Collapsers> earlier_;
  double worst_error_ = 0;
  /// Where the target is out of reach: how far it should have gone.
  std::optional<std::size_t> sound_faces_;
  std::string obstacle_;
};

}  // namespace

void remesh_if_asked(Collapser& collapser, const Task& task, const Reduction& mesh) {
  const Simplify_options& options = task.options;
  if (!asks_for_remeshing(options)) return;
  const double max_edge =
      options.max_edge ? task.goal.local(*options.max_edge, mesh).in_units(1) : infinity;
  double surface = 0;
  for (Index f = 0; f < collapser.mesh().faces.size(); ++f)
    surface += area(collapser.mesh().corners(f));
  if (surface > 1e7 * square(max_edge))
    throw Option_error("the longest edge is so short that there would be over 20 million faces");
  remesh(collapser, {radians(options.min_angle.value_or(0)), (1 - 1e-6) * max_edge,
                     task.goal.tolerances(options, mesh).limit});
}

Outcome collapse_edges(const Task& task) { return Collapse_run(task).run(); }

Outcome reduce_by_collapse(const Task& task) {
  if (task.options.cad) return collapse_as_cad(task);
  if (task.options.enclose) return collapse_around(task);
  return task.options.pair_distance ? collapse_with_pairs(task) : collapse_edges(task);
}

void sum_quadrics(Simplify_options& options) {
  options.memoryless = options.preserve_volume = false;
}

Collapse_outcome collapse_alone(Collapser& collapser, double model_size, std::size_t target,
                                const Simplify_options& options,
                                const Progress_callback& progress) {
  const std::optional<Collapse_method>& method = driver_of(options.method).collapse;
  assert(method);
  if (method->schedule != nullptr) return method->schedule(collapser, target, progress);
  if (options.engine == Engine::cgal) return collapse_with_cgal(collapser, target, progress);
  Parallel_scheduler scheduler({{&collapser, model_size, 1}}, options.effort);
  const Stop_reason reason = *scheduler.run(target, progress);
  scheduler.compact();
  return {reason, scheduler.worst_error() * model_size};
}

bool can_collapse_through(const Simplify_options& options) {
  return runs_in_parallel(options) && !options.pair_distance && options.effort != Effort::best &&
         !options.error && !is_intersection_free(options) && !is_for_engineering(options) &&
         !removes_parts(options);
}

bool collapse_through(const Task& task, const std::vector<std::size_t>& targets,
                      const std::function<void(const Outcome&)>& reached) {
  const Simplify_options& options = task.options;
  assert(can_collapse_through(options) && std::is_sorted(targets.rbegin(), targets.rend()));
  Collapsers collapsers = collapsers_for(task);
  Parallel_scheduler scheduler = scheduler_for(collapsers, task.meshes, options);
  for (std::size_t level = 0; level < targets.size(); ++level) {
    const Progress_callback progress = nth_part_of(options.progress, level, targets.size());
    const std::optional<Stop_reason> reason = scheduler.run(targets[level], progress);
    if (reason == Stop_reason::cancelled) return false;
    if (reason == Stop_reason::no_valid_collapse && scheduler.history().faces_before_it_soared()) {
      Simplify_options alone = options;
      alone.progress = part_of(progress, 0.99, 0.99);
      const Outcome outcome = collapse_edges({task.meshes,
                                              {targets[level], task.goal.box, task.goal.used_error},
                                              alone,
                                              task.keeps_charts_apart});
      if (outcome.cancelled) return false;
      reached(outcome);
      continue;
    }
    scheduler.compact();
    Collapsers fitted = asks_for_fit(options) ? collapsers : Collapsers();
    if (!fitted.empty() && !fit_all(fitted, task.meshes, true, part_of(progress, 0.99, 0.99)))
      return false;
    for (std::size_t i = 0; i < collapsers.size(); ++i)
      task.meshes[i].output = (fitted.empty() ? collapsers : fitted)[i].mesh().extract();
    reached({false,
             scheduler.worst_error() * task.goal.box.longest_side(),
             {},
             reason == Stop_reason::no_valid_collapse ? wrecking_obstacle(scheduler) : "",
             kept_charts_apart(collapsers)});
  }
  return true;
}

}  // namespace whittle::internal
