// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "methods/task.h"
#include "pipeline/certificate.h"
#include "scene/prepared_scene.h"
#include "support/parallel.h"
#include "support/progress.h"

namespace whittle::internal {

/// The frame of every job: runs `job` under the limit on threads, with its checkpoints going to
/// `progress`, and times its report. If it is cancelled, the report says that `faces` are left.
template <class Job>
auto run_job(std::optional<unsigned> threads, const Progress_callback& progress, std::size_t faces,
             const Job& job) {
  const Stopwatch stopwatch;
  decltype(job()) report;
  report.faces_in = report.faces_out = faces;
  report.stop_reason = Stop_reason::cancelled;
  with_thread_limit(threads, [&] {
    if (with_checkpoints(progress, [&] { report = job(); }) && progress) progress(1);
  });
  report.seconds = stopwatch.seconds();
  return report;
}

/// Takes any job through the same steps: it prepares the input, hands a task to the stages, writes
/// the report with its certificate, and restores the result.
class Pipeline {
 public:
  /// The plan and the log must outlive this.
  Pipeline(const Scene_data& scene, const Plan& plan, Stage_log& log);
  /// For a face graph's mesh, with one wedge a corner.
  Pipeline(Wedge_mesh connected, const Plan& plan, Stage_log& log);

  Prepared_scene& prepared() { return prepared_; }

  /// What the plan asks of its method. Throws `Option_error` if the input rules that out.
  Task task();

  /// The counts and the repairs, once the outputs are filled in.
  Report report() const;
  /// The same, with what a method's run adds: its certificate, and why it stopped.
  Report report(const Task& task, const Outcome& outcome) const;

  /// Writes the report, and puts the result into `target`. Nothing is refused once that has begun.
  template <class Target>
  Report finish(const Task& task, const Outcome& outcome, Target& target) {
    Report done = report(task, outcome);
    Prepared_scene::Restored restored = prepared_.restore();
    count_way_back(restored.moved, task, done);
    if (scene_ != nullptr && plan_.find<stage::Map>() != nullptr)
      source_faces_ = drawn_source_faces(restored);
    restored.is_certified = done.certified_error.has_value();
    restored.is_exact = restored.is_certified || plan_.keep.exact_positions;
    if constexpr (std::is_same_v<Target, Scene_data>) {
      restored.put_into(target);
      snap_to_grids(target, {std::move(restored.needs), budget_.grid});
    } else {
      restored.put_into(target);
    }
    if (plan_.find<stage::Remesh>() != nullptr) judge_solids(target, done);
    log_.note("restore", done.faces_out);
    return done;
  }

  /// Runs the plan's stages on the meshes, and finishes.
  template <class Target>
  Report reduce(Target& target) {
    const Task own = task();
    return finish(own, run_mesh_stages(own), target);
  }

  /// If the plan maps a scene: for each face that the last result draws, the one of the input that
  /// it descends from.
  const std::vector<Index>& source_faces() const { return source_faces_; }

  /// The job on a scene that meets its target already, whose cracks are only closed.
  static Report leave(Scene_data& scene, const Plan& plan, Stage_log& log);

 private:
  void find_intersections();
  void judge_solids(const Scene_data& result, Report& report) const;
  void judge_solids(const std::optional<Reduced_mesh>& result, Report& report) const;
  void warn_unless_ready(Report& report) const;
  std::vector<Index> drawn_source_faces(const Prepared_scene::Restored& restored) const;
  void count_way_back(double moved, const Task& task, Report& report) const;

  const Plan& plan_;
  Stage_log& log_;
  std::size_t faces_in_;
  /// Null for a face graph.
  const Scene_data* scene_ = nullptr;
  Prepared_scene prepared_;
  std::vector<std::string> warnings_;
  Error_budget budget_;
  Certifier certifier_;
  std::vector<Index> source_faces_;
};

}  // namespace whittle::internal
