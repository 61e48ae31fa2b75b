// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/collapse_run.h"

#include <deque>

#include "collapse/cgal_scheduler.h"
#include "collapse/energy_scheduler.h"
#include "collapse/fit.h"
#include "collapse/optimiser.h"
#include "collapse/parallel_scheduler.h"
#include "jobs/options.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

using Collapsers = std::deque<Collapser>;

Parallel_scheduler scheduler_for(Collapsers& collapsers, const std::vector<Reduction>& meshes,
                                 Effort effort) {
  std::vector<Scheduled_mesh> scheduled;
  for (std::size_t i = 0; i < meshes.size(); ++i)
    scheduled.push_back({&collapsers[i], meshes[i].model_size, meshes[i].copies});
  return {scheduled, effort};
}

Collapsers collapsers_for(const std::vector<Reduction>& meshes, const Simplify_options& options) {
  Collapsers collapsers;
  for (const Reduction& mesh : meshes)
    collapsers.emplace_back(*mesh.input, options, mesh.model_size);
  return collapsers;
}

/// Runs one mesh to its own target, by whichever scheduler the options name.
Collapse_outcome collapse_alone(Collapser& collapser, const Reduction& mesh, std::size_t target,
                                const Simplify_options& options,
                                const Progress_callback& progress) {
  if (options.method == Method::energy)
    return collapse_by_energy(collapser, target, options.weights, progress);
  if (options.engine == Engine::cgal) return collapse_with_cgal(collapser, target, progress);
  Parallel_scheduler scheduler({{&collapser, mesh.model_size, 1}}, options.effort);
  const Stop_reason reason = *scheduler.run(target, progress);
  scheduler.compact();
  return {reason, scheduler.worst_error() * mesh.model_size};
}

bool asks_for_fit(const Simplify_options& options) {
  return options.fit.value_or(options.effort != Effort::fast);
}

bool fit_usually(Collapser& collapser, const Wedge_mesh& original, const Weights& weights,
                 const Progress_callback& progress) {
  if (collapser.mesh().faces.size() == original.triangles.size()) return true;
  const Fit_budget budget = Fit_budget::usual(collapser);
  return fit_to_original(
      collapser, Correspondence(original, budget.forward_per_face * collapser.mesh().faces.size()),
      budget, weights, progress);
}

/// Checking the small result for crossings is far cheaper than checking every collapse. So the run
/// goes unwatched, and only if it made a crossing is it repeated, watched, from a state without
/// any.
class Collapse_run {
 public:
  Collapse_run(std::vector<Reduction>& meshes, const Goal& goal, const Simplify_options& options)
      : meshes_(meshes),
        goal_(goal),
        options_(options),
        target_(goal.faces.value_or(0)),
        without_crossings_(avoids_crossings(options)),
        fits_(asks_for_fit(options)) {}

  void run(Report& report) {
    const bool optimises = options_.effort == Effort::best && fits_ && !options_.error;
    const double collapsed = optimises ? 0.2 : fits_ ? 0.6 : 1;
    const double fitted = optimises ? 0.3 : 1;
    const Progress_callback progress = part_of(options_.progress, 0, collapsed);
    start();
    bool goes_on = collapse(progress, without_crossings_);
    if (goes_on && without_crossings_ && !is_clean(collapsers_)) {
      go_back();
      goes_on = collapse(part_of(options_.progress, collapsed, collapsed), false);
    }
    earlier_.clear();
    // A copy is no larger than the result, so the run's arrays are freed before the fit makes its
    // own.
    collapsers_ = Collapsers(collapsers_);
    goes_on = goes_on && (!fits_ || fit(part_of(options_.progress, collapsed, fitted)));
    if (goes_on && options_.error && options_.effort == Effort::best) goes_on = collapse_further();
    for (std::size_t i = 0; goes_on && i < meshes_.size(); ++i) {
      Reduction& mesh = meshes_[i];
      mesh.output = collapsers_[i].mesh().extract();
      mesh.bound = collapsers_[i].guards().bound();
      if (optimises && changed(i))
        goes_on = optimise(mesh.output, *mesh.input, mesh.model_size, options_, without_crossings_,
                           nth_part_of(part_of(options_.progress, fitted, 1), i, meshes_.size()));
    }
    if (!goes_on) report.stop_reason = Stop_reason::cancelled;
    report.estimated_error = worst_error_ * goal_.box.longest_side();
  }

 private:
  bool changed(std::size_t i) const {
    return collapsers_[i].mesh().faces.size() < meshes_[i].input->triangles.size();
  }

  void start() {
    collapsers_.clear();
    for (const Reduction& mesh : meshes_) {
      Collapser& collapser = collapsers_.emplace_back(*mesh.input, options_, mesh.model_size);
      if (options_.error)
        collapser.guards().bound_error(*mesh.input, goal_.tolerances(options_, mesh));
    }
  }

  bool is_clean(const Collapsers& state) const {
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      if (!new_crossings(state[i].mesh().positions(), state[i].mesh().triangles(),
                         *meshes_[i].input)
               .empty())
        return false;
    }
    return true;
  }

  void watch_crossings() {
    for (Collapser& collapser : collapsers_) collapser.guards().watch_crossings(collapser.mesh());
  }

  void go_back() {
    while (!earlier_.empty() && !is_clean(earlier_.back())) earlier_.pop_back();
    if (earlier_.empty()) {
      start();
    } else {
      collapsers_ = std::move(earlier_.back());
    }
    watch_crossings();
  }

  bool collapse(const Progress_callback& progress, bool remembers) {
    if (!runs_in_parallel(options_)) return collapse_one_by_one(progress);
    Parallel_scheduler scheduler = scheduler_for(collapsers_, meshes_, options_.effort);
    std::optional<Stop_reason> reason;
    while (!reason) {
      const std::size_t pause = scheduler.faces() > 8 * target_
                                    ? std::max(scheduler.faces() / 5, 2 * target_)
                                : scheduler.faces() > 3 * target_ ? 2 * target_
                                                                  : 0;
      reason = scheduler.run(target_, progress, remembers ? pause : 0);
      scheduler.compact();
      if (!reason) earlier_.push_back(collapsers_);
    }
    worst_error_ = std::max(worst_error_, scheduler.worst_error());
    return reason != Stop_reason::cancelled;
  }

  bool collapse_one_by_one(const Progress_callback& progress) {
    const std::vector<std::size_t> shares = goal_.faces ? share_budget(meshes_, target_, options_)
                                                        : std::vector<std::size_t>(meshes_.size());
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      const Collapse_outcome outcome =
          collapse_alone(collapsers_[i], meshes_[i], shares[i], options_,
                         nth_part_of(progress, i, meshes_.size()));
      worst_error_ = std::max(worst_error_, outcome.error / meshes_[i].model_size);
      if (outcome.reason == Stop_reason::cancelled) return false;
    }
    return true;
  }

  bool fit(const Progress_callback& progress) {
    // A move cannot be undone behind the back of the bound, so there each is checked as it is made.
    if (without_crossings_ && options_.error) watch_crossings();
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      Collapser& collapser = collapsers_[i];
      const std::vector<Vec3> before = collapser.mesh().positions();
      if (!fit_usually(collapser, *meshes_[i].input, options_.weights,
                       nth_part_of(progress, i, meshes_.size())))
        return false;
      if (without_crossings_ && !options_.error)
        undo_crossing_moves(collapser.mesh(), before, *meshes_[i].input);
    }
    return true;
  }

  /// A fit makes room under the bound for more collapses.
  bool collapse_further() {
    const Progress_callback waiting = part_of(options_.progress, 0.99, 0.99);
    for (int round = 0; round < 3 && fits_; ++round) {
      for (Collapser& collapser : collapsers_) {
        for (Collapse_mesh::Vertex& vertex : collapser.mesh().vertices) vertex.stale = true;
      }
      if (!collapse(waiting, false) || !fit(waiting)) return false;
    }
    return true;
  }

  std::vector<Reduction>& meshes_;
  const Goal& goal_;
  const Simplify_options& options_;
  std::size_t target_;
  bool without_crossings_;
  bool fits_;
  Collapsers collapsers_;
  std::vector<Collapsers> earlier_;
  double worst_error_ = 0;
};

}  // namespace

std::vector<std::size_t> share_budget(const std::vector<Reduction>& meshes, std::size_t target,
                                      const Simplify_options& options) {
  if (meshes.size() == 1) return {target / meshes[0].copies};
  Collapsers collapsers = collapsers_for(meshes, options);
  Parallel_scheduler scheduler = scheduler_for(collapsers, meshes, Effort::fast);
  scheduler.run(target, {});
  scheduler.compact();
  std::vector<std::size_t> shares;
  for (const Collapser& collapser : collapsers) shares.push_back(collapser.mesh().faces.size());
  return shares;
}

bool collapse_observed(
    Reduction& mesh, const Goal& goal, const Simplify_options& options,
    const std::function<bool(Collapser&, const std::function<bool()>&)>& around) {
  Collapser collapser(*mesh.input, options, mesh.model_size);
  if (options.error) collapser.guards().bound_error(*mesh.input, goal.tolerances(options, mesh));
  if (avoids_crossings(options)) collapser.guards().watch_crossings(collapser.mesh());
  if (!around(collapser, [&] {
        return collapse_alone(collapser, mesh, goal.faces.value_or(0), options, options.progress)
                   .reason != Stop_reason::cancelled;
      }))
    return false;
  mesh.output = collapser.mesh().extract();
  mesh.bound = collapser.guards().bound();
  return true;
}

bool collapse_through(std::vector<Reduction>& meshes, const std::vector<std::size_t>& targets,
                      const Simplify_options& options, const std::function<void(double)>& reached) {
  Collapsers collapsers = collapsers_for(meshes, options);
  Parallel_scheduler scheduler = scheduler_for(collapsers, meshes, options.effort);
  for (std::size_t level = 0; level < targets.size(); ++level) {
    const Progress_callback progress = nth_part_of(options.progress, level, targets.size());
    if (scheduler.run(targets[level], progress) == Stop_reason::cancelled) return false;
    scheduler.compact();
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      std::optional<Collapser> fitted;
      if (asks_for_fit(options) && !fit_usually(fitted.emplace(collapsers[i]), *meshes[i].input,
                                                options.weights, part_of(progress, 0.99, 0.99)))
        return false;
      meshes[i].output = (fitted ? *fitted : collapsers[i]).mesh().extract();
    }
    reached(scheduler.worst_error());
  }
  if (options.progress) options.progress(1);
  return true;
}

void reduce_by_collapse(std::vector<Reduction>& meshes, const Goal& goal,
                        const Simplify_options& options, Report& report) {
  Collapse_run(meshes, goal, options).run(report);
}

}  // namespace whittle::internal
