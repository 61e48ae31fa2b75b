// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "methods/method.h"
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
  Task task(const Simplify_options& options);

  /// The counts and the repairs, once the outputs are filled in.
  Report report() const;
  /// The same, with what a method's run adds: its certificate, and why it stopped.
  Report report(const Task& task, const Outcome& outcome) const;

  /// Runs the options' method, and restores into `target` unless it is cancelled.
  template <class Target>
  Report reduce(const Simplify_options& options, Target& target) {
    Report done = reduce(options);
    if (done.stop_reason != Stop_reason::cancelled) prepared_.restore(target);
    return done;
  }

  /// The job on a scene that meets its target already, whose cracks are only closed.
  static Report leave(Scene_data& scene, const Simplify_options& options);

 private:
  Report reduce(const Simplify_options& options);

  std::size_t faces_in_;
  /// How far rounding for the output has moved the input, in world units.
  double rounding_ = 0;
  Prepared_scene prepared_;
  std::vector<std::string> warnings_;
};

}  // namespace whittle::internal
