// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "methods/table.h"
#include "scene/prepared_scene.h"
#include "support/parallel.h"
#include "support/stopwatch.h"
#include "whittle/report.h"

namespace whittle::internal {

/// The frame of every job: runs `job` under the limit on threads, and times the report that it
/// returns.
template <class Job>
auto run_job(std::optional<unsigned> threads, const Job& job) {
  const Stopwatch stopwatch;
  decltype(job()) report;
  with_thread_limit(threads, [&] { report = job(); });
  report.seconds = stopwatch.seconds();
  return report;
}

Preparation preparation_for(const Simplify_options& options);

/// Takes any job through the same steps: it prepares the input, hands a task to a method, writes
/// the report with its certificate, and restores the result.
class Pipeline {
 public:
  Pipeline(const Scene_data& scene, const Preparation& preparation);
  /// For a face graph's mesh, with one wedge a corner.
  Pipeline(Wedge_mesh connected, const Preparation& preparation);

  Prepared_scene& prepared() { return prepared_; }
  std::size_t faces_in() const { return faces_in_; }

  /// What checked options ask of a method. Throws `Option_error` if the input rules them out.
  /// Without `by_default`, it has only what they name: no planes, and no guard on charts.
  Task task(const Simplify_options& options, bool by_default = true);

  /// The counts and the repairs, once the outputs are filled in.
  Report report() const;
  /// The same, with what a method's run adds: its certificate, and why it stopped.
  Report report(const Task& task, const Outcome& outcome) const;

  /// Writes the report and, unless the run was cancelled, puts the result into `target`. Nothing
  /// throws once that has begun.
  template <class Target>
  Report finish(const Task& task, const Outcome& outcome, Target& target,
                const Progress_callback& progress = {}) {
    Report done = report(task, outcome);
    if (outcome.cancelled) return done;
    Prepared_scene::Restored restored = prepared_.restore();
    count_way_back(restored.moved, task, done);
    if (task.options.maps) done.maps = maps_to(restored);
    restored.is_mapped = task.options.maps;
    restored.is_exact = done.certified_error || needs_exact_positions(task.options);
    if (progress) progress(1);
    restored.put_into(target);
    return done;
  }

  /// Runs the options' method, and finishes.
  template <class Target>
  Report reduce(const Simplify_options& options, Target& target) {
    const Task own = task(options);
    return finish(own, driver_of(options.method).run(own), target, options.progress);
  }

  /// The job on a scene that meets its target already, whose cracks are only closed.
  static Report leave(Scene_data& scene, const Simplify_options& options);

 private:
  void choose_intersection_free(const Simplify_options& options);
  Surface_maps maps_to(const Prepared_scene::Restored& restored) const;
  void count_way_back(double moved, const Task& task, Report& report) const;

  std::size_t faces_in_;
  /// Null for a face graph. It is only read while the task is made, and for maps.
  const Scene_data* scene_ = nullptr;
  Prepared_scene prepared_;
  /// Those of the task.
  Simplify_options options_;
  std::vector<std::string> warnings_;
  /// What a certificate does not cover.
  std::vector<std::string> caveats_;
};

}  // namespace whittle::internal
