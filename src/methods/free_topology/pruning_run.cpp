// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "fit/view_fit.h"
#include "methods/edge_collapse/neighbourhood.h"
#include "methods/free_topology/free_topology.h"
#include "methods/free_topology/pieces.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Cards are enlarged to make up for these powers of the area that was lost.
constexpr std::array card_powers{0.5, 0.75, 1.0};
/// Under this visible error, outlines are within a pixel of a thousand.
constexpr double unseen_error = 0.01;
/// The topology then stays, if the result has this many faces for each piece that would have gone.
/// That gains no error, but spares a user the loss of parts where the count has room for them.
constexpr std::size_t faces_per_spared_piece = 200;
/// Views cannot place the vertices of faces that have fewer pixels each, nor has a wrap of so many
/// faces much less error than the second number. Skipping both makes a town nine times as quick.
constexpr double least_pixels_per_face = 2;
constexpr double least_error_of_fine_wrap = 0.03;
/// A fit never takes an error down by this factor. Skipping those fits saves a sixth of the time.
constexpr double most_gain_by_fitting = 2.2;

Outcome run_as_one_step(const Task& task) {
  Outcome outcome;
  as_step(0.1, [&] { outcome = run_method(task); });
  return outcome;
}

/// The remains, collapsed, become the outputs.
Outcome collapse_remains(const Task& task, const std::vector<Reduced_mesh>& remains) {
  std::vector<Reduction> left;
  for (std::size_t i = 0; i < remains.size(); ++i) {
    task.meshes[i].output = remains[i];
    if (task.plan.keep.error) task.meshes[i].bound = 0;
    if (remains[i].mesh.triangles.empty()) continue;
    left.push_back(task.meshes[i]);
    left.back().input = &remains[i].mesh;
  }
  Outcome outcome = run_as_one_step(task.on(left));
  for (std::size_t i = 0, next = 0; i < remains.size(); ++i) {
    if (remains[i].mesh.triangles.empty()) continue;
    task.meshes[i].bound = left[next].bound;
    task.meshes[i].held = left[next].held;
    task.meshes[i].output = std::move(left[next++].output);
    trace_sources(task.meshes[i].output, remains[i]);
  }
  return outcome;
}

double best_card_scale(const Task& task, const Scene_pieces& pieces, const Appearance& original) {
  const double thinning = pieces.thinning_of_cards();
  // Enlarged cards would pass through each other.
  if (thinning < 1.2 || task.plan.keep.forbids_intersections()) return 1;
  std::vector<Reduction> trial = task.meshes;
  const auto error_at = [&](double scale) {
    std::vector<Reduced_mesh> remains = pieces.remains(scale);
    for (std::size_t i = 0; i < remains.size(); ++i) trial[i].output = std::move(remains[i]);
    return std::pair(visible_error(task.on(trial), original), scale);
  };
  auto best = error_at(1);
  for (const double power : card_powers)
    best = std::min(best, error_at(std::pow(thinning, power / 2)));
  return best.second;
}

double fit_outputs_to_views(const Task& task, const Appearance& original) {
  std::vector<Reduction> left;
  std::vector<Reduction*> sources;
  Collapsers collapsers;
  std::vector<Placed_collapser> placed;
  for (Reduction& mesh : task.meshes) {
    if (mesh.output.mesh.triangles.empty()) continue;
    sources.push_back(&mesh);
    left.push_back(mesh);
    left.back().input = &mesh.output.mesh;
    placed.push_back(
        {&collapsers.emplace_back(mesh.output.mesh, task.collapse().rules, mesh.model_size),
         &mesh.placements});
  }
  // Meshes that watch each other cannot move at the same time.
  Neighbourhood neighbourhood(left);
  neighbourhood.watch(collapsers);
  const int rounds = task.plan.find<stage::Free_topology>()->last_fit_rounds;
  const double error = fit_to_views(placed, original, neighbourhood.empty() ? rounds : 0);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    Reduced_mesh fitted = collapsers[i].mesh().extract();
    trace_sources(fitted, sources[i]->output);
    sources[i]->output = std::move(fitted);
  }
  if (rounds > 0) task.log.note("fit to views", faces_out(task.meshes));
  return error;
}

}  // namespace

Pruning_run::Pruning_run(const Task& task, const Appearance& original)
    : task_(task), original_(original), pieces_(task, original) {
  const Must_keep& keep = task.plan.keep;
  // Neither the guards nor the best effort know of a piece that goes.
  is_a_trial_ = keep.error || task.collapse().effort == Effort::best ||
                std::any_of(task.meshes.begin(), task.meshes.end(),
                            [](const Reduction& mesh) { return mesh.touching_depth; });
  if (task.goal.faces) {
    std::vector<Reduction> meshes = task.meshes;
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      meshes[i].touching_depth.reset();
      meshes[i].losses = &pieces_.losses(i);
    }
    Plan plan = task.plan;
    if (is_a_trial_) {
      plan.method = stage::Collapse{task.collapse().rules, stage::Collapse::Scheduler::parallel,
                                    Effort::fast};
      plan.refinements.clear();
      plan.keep.error.reset();
    }
    outcome_ = run_as_one_step({meshes, task.goal, plan, task.log});
    for (std::size_t i = 0; i < meshes.size(); ++i)
      task.meshes[i].output = std::move(meshes[i].output);
    pieces_.note_outputs();
  } else if (keep.error) {
    pieces_.drop_under(2 * keep.error->in_units(task.goal.box.diagonal()) /
                       task.goal.box.longest_side());
  }
  // Enlarged cards and a fit to views would leave the bound, so such a run ends here.
  if (keep.error) outcome_ = collapse_remains(task, pieces_.remains(1));
  outcome_.visible_error = visible_error(task, original);
  task.log.note("prune", faces_out(task.meshes));
}

bool Pruning_run::is_good_enough() const {
  const std::size_t target = task_.goal.faces.value_or(0);
  const bool has_fine_faces =
      least_pixels_per_face * static_cast<double>(target) >
      original_.covered_pixels() / static_cast<double>(original_.views().size());
  return faces_out(task_.meshes) <= target &&
         outcome_.visible_error < (has_fine_faces ? least_error_of_fine_wrap : unseen_error);
}

Outcome Pruning_run::finish(double to_beat) {
  const bool is_final = task_.plan.keep.error.has_value();
  if (!is_final && outcome_.visible_error > most_gain_by_fitting * to_beat) return {};
  const bool polishes = !is_final && !is_good_enough();
  const std::size_t dropped = pieces_.dropped();
  if (!is_final && !polishes && outcome_.visible_error < unseen_error &&
      (dropped > 0 || is_a_trial_) && faces_per_spared_piece * dropped < task_.goal.faces)
    return run_as_one_step(task_);
  const double scale = polishes ? best_card_scale(task_, pieces_, original_) : 1;
  Outcome outcome = (is_a_trial_ && !is_final) || scale != 1
                        ? collapse_remains(task_, pieces_.remains(scale))
                        : outcome_;
  if (dropped > 0)
    outcome.warnings.push_back(
        fmt::format("removed the {} parts that show least", dropped) +
        (scale == 1 ? "" : fmt::format(", and enlarged the remaining cards {:.2g} times", scale)));
  if (polishes) outcome.visible_error = fit_outputs_to_views(task_, original_);
  return outcome;
}

}  // namespace whittle::internal
