// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/edge_collapse/collapser_setup.h"

namespace whittle::internal {

/// How one run of collapses on all meshes of a task ended.
struct Scene_collapse {
  /// Of the costliest collapse, as a share of the model's size.
  double worst_error = 0;
  /// Where the target is out of reach: how far the run should have gone, and why no further.
  std::optional<std::size_t> faces_before_error_jump = std::nullopt;
  std::string obstacle = {};
};

Schedule schedule_for(const Task& task);
Scene_collapse scene_collapse_of(const Parallel_scheduler& scheduler, Stop_reason reason,
                                 const Task& task);

/// Takes the meshes down to one count by the plan's scheduler, and compacts them. `earlier` gets
/// copies from along the way, for a run that may have to go back.
Scene_collapse collapse_scene(const Task& task, Collapsers& collapsers, std::size_t target,
                              const Progress_callback& progress,
                              std::vector<Collapsers>* earlier = nullptr);

}  // namespace whittle::internal
