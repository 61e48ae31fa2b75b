// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cassert>
#include <utility>

#include "plan/plan.h"
#include "scene/reduction.h"
#include "support/stopwatch.h"
#include "whittle/report.h"

namespace whittle::internal {

/// The stages that have run. Each is given the time since the one before it ended.
class Stage_log {
 public:
  void note(const char* name, std::size_t faces) {
    stages_.push_back({name, faces, std::exchange(stopwatch_, {}).seconds()});
  }
  /// Those since the last call.
  std::vector<Stage_report> take() { return std::exchange(stages_, {}); }

 private:
  Stopwatch stopwatch_;
  std::vector<Stage_report> stages_;
};

/// What a stage is handed. It fills in the meshes' outputs, and their bounds if it proves any. It
/// shows its progress, and is cancelled, by checkpoints.
struct Task {
  std::vector<Reduction>& meshes;
  Goal goal;
  const Plan& plan;
  Stage_log& log;

  Task on(std::vector<Reduction>& others) const { return {others, goal, plan, log}; }
  /// \pre The plan's method is edge collapse.
  const stage::Collapse& collapse() const {
    assert(plan.find<stage::Collapse>() != nullptr);
    return *plan.find<stage::Collapse>();
  }
};

/// What the stages say of their run.
struct Outcome {
  /// As `Report::estimated_error`.
  double estimated_error = 0;
  std::vector<std::string> warnings = {};
  /// Why it can go no lower, if not because every further step would be invalid.
  std::string obstacle = {};
  /// Whether a guard kept texture charts from overlapping to the end.
  bool kept_charts_apart = false;
  /// Set where the topology is free: see `Appearance`.
  double visible_error = infinity;
  std::vector<Merged_face> merged_faces = {};
};

/// Runs the plan's method and its refinements.
Outcome run_method(const Task& task);
/// The same inside the plan's stage around the method, unless that needs the whole scene.
Outcome run_mesh_stages(const Task& task);

}  // namespace whittle::internal
