// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "fit/view_fit.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/edge_collapse/neighbourhood.h"
#include "methods/free_topology/free_topology.h"
#include "methods/free_topology/pieces.h"
#include "methods/table.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// The pieces that stay may have had these shares of the budget in the ordinary run.
constexpr std::array kept_shares{0.95, 0.8, 0.65, 0.5, 0.35};
/// Cards are enlarged to make up for these powers of the area that was lost.
constexpr std::array card_powers{0.5, 0.75, 1.0};
constexpr std::size_t many_faces = 30000;
constexpr int pruned_fit_rounds = 16;
/// More pruning never takes an error down by the first factor, nor a fit by the second.
constexpr double most_gain_by_pruning = 3;
constexpr double most_gain_by_fitting = 2.2;

/// The remains, collapsed, become the outputs.
Outcome collapse_remains(const Task& task, const std::vector<Reduced_mesh>& remains,
                         Outcome (*collapse)(const Task&)) {
  std::vector<Reduction> left;
  for (std::size_t i = 0; i < remains.size(); ++i) {
    task.meshes[i].output = remains[i];
    if (remains[i].mesh.triangles.empty()) continue;
    left.push_back(task.meshes[i]);
    left.back().input = &remains[i].mesh;
  }
  Outcome outcome = collapse({left, task.goal, task.options, task.keeps_charts_apart});
  for (std::size_t i = 0, next = 0; i < remains.size(); ++i) {
    if (remains[i].mesh.triangles.empty()) continue;
    task.meshes[i].output = std::move(left[next++].output);
    trace_sources(task.meshes[i].output, remains[i]);
  }
  return outcome;
}

double best_card_scale(const Task& task, const Piece_pruner& pruner, const Appearance& original) {
  const double thinning = pruner.thinning_of_cards();
  // Enlarged cards would pass through each other.
  if (thinning < 1.2 || is_intersection_free(task.options)) return 1;
  const auto error_at = [&](double scale) {
    std::vector<Reduced_mesh> remains = pruner.remains(scale);
    for (std::size_t i = 0; i < remains.size(); ++i) task.meshes[i].output = std::move(remains[i]);
    return std::pair(visible_error(task, original), scale);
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
        {&collapsers.emplace_back(mesh.output.mesh, collapse_rules(task.options), mesh.model_size),
         &mesh.placements});
  }
  // Meshes that watch each other cannot move at the same time.
  Neighbourhood neighbourhood(left);
  neighbourhood.watch(collapsers);
  const double error =
      fit_to_views(placed, original, neighbourhood.empty() ? pruned_fit_rounds : 0);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    Reduced_mesh fitted = collapsers[i].mesh().extract();
    trace_sources(fitted, sources[i]->output);
    sources[i]->output = std::move(fitted);
  }
  return error;
}

}  // namespace

Outcome collapse_roughly(const Task& task) {
  Simplify_options options = task.options;
  options.progress = as_checkpoints(0.05);
  options.effort = Effort::fast;
  options.fit = false;
  return collapse_edges({task.meshes, task.goal, options, task.keeps_charts_apart});
}

Outcome prune_and_collapse(const Task& task, const Appearance& original, double to_beat) {
  const std::size_t target = task.goal.faces.value_or(0);
  const auto standing = [&] {
    return std::pair(std::max(target, faces_out(task.meshes)), visible_error(task, original));
  };
  Piece_pruner pruner(task.meshes, original);
  auto best = standing();
  // Pruning takes many renders, which on a large model are only worth a fair chance.
  if (best.first > target && best.second > most_gain_by_pruning * to_beat &&
      faces_in(task.meshes) > many_faces)
    return {};
  std::vector<Reduced_mesh> best_remains;
  std::string change;
  double last_error = infinity;
  for (const double share : kept_shares) {
    const std::size_t before = pruner.removed();
    pruner.prune_to(share * static_cast<double>(target));
    if (pruner.removed() == before) continue;
    const double scale = best_card_scale(task, pruner, original);
    std::vector<Reduced_mesh> remains = pruner.remains(scale);
    collapse_remains(task, remains, collapse_roughly);
    const auto own = standing();
    if (own < best) {
      best = own;
      best_remains = std::move(remains);
      change = fmt::format("removed the {} parts that show least", pruner.removed());
      if (scale != 1)
        change += fmt::format(", and enlarged the remaining cards {:.2g} times", scale);
    }
    if (own.first <= target && own.second > std::min(last_error, most_gain_by_pruning * to_beat))
      break;
    last_error = own.second;
  }
  if (best.second > most_gain_by_fitting * to_beat) return {};
  Outcome outcome = best_remains.empty() ? collapse_edges(task)
                                         : collapse_remains(task, best_remains, collapse_edges);
  if (!change.empty()) outcome.warnings.push_back(change);
  outcome.visible_error = fit_outputs_to_views(task, original);
  return outcome;
}

}  // namespace whittle::internal
