// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/greedy_cuts.h"

#include <cmath>

#include "methods/budget.h"
#include "methods/greedy_cuts/terrain_patches.h"
#include "methods/greedy_cuts/wave_front.h"
#include "support/count_search.h"

namespace whittle::internal {
namespace {

/// The tolerance, as a share of the diagonal, is about this over the count.
constexpr double tolerance_times_faces = 6;
constexpr int most_runs = 14;

Tolerances at_most(Tolerances tolerances, double limit) {
  tolerances.limit = limit;
  for (double& tolerance : tolerances.of_face) tolerance = std::min(tolerance, limit);
  return tolerances;
}

/// Runs within the error, or within the least tolerance that is found to give the faces.
Reduced_mesh reduce(const Task& task, const Single_task& own) {
  const Wedge_mesh& mesh = *own.mesh.input;
  const Patch_surface surface(mesh);
  const Patch_layout layout(surface, terrain_patches(surface));
  const double diagonal = bounding_box(mesh.positions, mesh.triangles).diagonal();
  const Tolerances widest =
      task.plan.keep.error ? task.goal.tolerances(task.plan.keep, own.mesh) : Tolerances{diagonal};
  const std::size_t target = own.faces.value_or(0);

  std::vector<Triangle> best;
  const auto count_at = [&](double tolerance) {
    std::vector<Triangle> result = advance_wave_fronts(layout, at_most(widest, tolerance));
    const std::size_t faces = result.size();
    if (best.empty() || (best.size() > target ? faces < best.size()
                                              : faces <= target && tolerance < *own.mesh.bound)) {
      best = std::move(result);
      own.mesh.bound = tolerance;
    }
    return faces;
  };
  const auto next = [&](const Count_bracket& tried) -> std::optional<double> {
    if (best.size() <= target && uses_budget(best.size(), target)) return std::nullopt;
    if (tried.within && tried.over) return std::sqrt(tried.over->setting * tried.within->setting);
    if (tried.over && tried.over->setting >= widest.limit) return std::nullopt;
    // The count falls about as the tolerance grows; a little more of a step brackets the target.
    const double excess = static_cast<double>(tried.last.count) / static_cast<double>(target);
    return std::min(widest.limit,
                    tried.last.setting * std::max(0.1, (tried.over ? 1.25 : 0.8) * excess));
  };
  search_count(target,
               target == 0 ? widest.limit
                           : std::min(widest.limit, tolerance_times_faces * diagonal /
                                                        static_cast<double>(target)),
               most_runs, count_at, next);
  return surface.extract(best);
}

}  // namespace

Outcome run_stage(const stage::Greedy_cuts& /*cuts*/, const Task& task) {
  reduce_each(task, "greedy cuts", [&](const Single_task& own) { return reduce(task, own); });
  Outcome outcome;
  if (!task.plan.keep.error)
    outcome.obstacle = "the fronts need that many at any tolerance; --method quadric goes lower";
  return outcome;
}

}  // namespace whittle::internal
