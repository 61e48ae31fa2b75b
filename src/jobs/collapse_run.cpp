// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/collapse_run.h"

#include <deque>

#include "collapse/cgal_scheduler.h"
#include "collapse/fit.h"
#include "collapse/parallel_scheduler.h"
#include "support/progress.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

class Collapse_run {
 public:
  Collapse_run(const std::vector<Reduction>& meshes, const Simplify_options& options) {
    for (const Reduction& mesh : meshes)
      scheduled_.push_back({&collapsers_.emplace_back(*mesh.input, options, mesh.model_size),
                            mesh.model_size, mesh.copies});
  }

  Collapser& collapser(std::size_t i) { return collapsers_[i]; }

  Collapse_outcome run_parallel(std::size_t target, Effort effort,
                                const Progress_callback& progress) {
    Parallel_scheduler scheduler(scheduled_, effort);
    const Stop_reason reason = scheduler.run(target, progress);
    scheduler.compact();
    return {reason, scheduler.worst_error()};
  }

 private:
  std::deque<Collapser> collapsers_;
  std::vector<Scheduled_mesh> scheduled_;
};

Collapse_outcome collapse_with_cgal(Collapse_run& run, const std::vector<Reduction>& meshes,
                                    std::size_t target, const Simplify_options& options,
                                    const Progress_callback& progress) {
  const std::vector<std::size_t> shares = share_budget(meshes, target, options);
  Collapse_outcome outcome{Stop_reason::target_reached, 0};
  for (std::size_t i = 0; i < meshes.size() && outcome.reason != Stop_reason::cancelled; ++i) {
    const Collapse_outcome part =
        collapse_with_cgal(run.collapser(i), shares[i], nth_part_of(progress, i, meshes.size()));
    outcome = {part.reason, std::max(outcome.error, part.error / meshes[i].model_size)};
  }
  return outcome;
}

Collapse_outcome collapse_and_fit(std::vector<Reduction>& meshes, std::size_t target,
                                  const Simplify_options& options) {
  const bool fits = options.fit.value_or(options.effort != Effort::fast);
  const double collapse_share = fits ? 0.6 : 1;
  const Progress_callback collapse_progress = part_of(options.progress, 0, collapse_share);
  std::vector<Collapse_mesh> results;
  std::vector<std::vector<Weighted_column>> columns;
  Collapse_outcome outcome{};
  {
    // The run's large arrays are freed before the fit makes its own.
    Collapse_run run(meshes, options);
    outcome = options.engine == Engine::cgal
                  ? collapse_with_cgal(run, meshes, target, options, collapse_progress)
                  : run.run_parallel(target, options.effort, collapse_progress);
    if (outcome.reason == Stop_reason::cancelled) return outcome;
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      results.push_back(run.collapser(i).mesh());
      columns.push_back(run.collapser(i).metric().columns());
    }
  }
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    const Progress_callback progress =
        nth_part_of(part_of(options.progress, collapse_share, 1), i, meshes.size());
    const bool changed = results[i].faces.size() < meshes[i].input->triangles.size();
    if (fits && changed &&
        !fit_to_original(results[i], *meshes[i].input, columns[i], options.weights, progress))
      return {Stop_reason::cancelled, 0};
    meshes[i].output = results[i].extract();
  }
  return outcome;
}

}  // namespace

std::vector<std::size_t> share_budget(const std::vector<Reduction>& meshes, std::size_t target,
                                      const Simplify_options& options) {
  if (meshes.size() == 1) return {target / meshes[0].copies};
  Collapse_run run(meshes, options);
  run.run_parallel(target, Effort::fast, {});
  std::vector<std::size_t> shares;
  for (std::size_t i = 0; i < meshes.size(); ++i)
    shares.push_back(run.collapser(i).mesh().faces.size());
  return shares;
}

void reduce_by_collapse(std::vector<Reduction>& meshes, const Goal& goal,
                        const Simplify_options& options, Report& report) {
  const Collapse_outcome outcome = collapse_and_fit(meshes, *goal.faces, options);
  report.stop_reason = outcome.reason;
  report.estimated_error = outcome.error * goal.box.longest_side();
}

}  // namespace whittle::internal
