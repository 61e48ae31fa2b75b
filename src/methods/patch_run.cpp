// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/patch_run.h"

#include <fmt/format.h>

#include "collapse/subset_collapse.h"

namespace whittle::internal {

void make_patches_plain(Simplify_options& options) { options.patches.plain = true; }

Outcome reduce_each_by_patches(const Task& task,
                               const std::function<Reduced_mesh(const Single_task&)>& reduce) {
  std::size_t collapsed = 0;
  Outcome outcome = reduce_each(task, [&](const Single_task& own) {
    Reduced_mesh result = reduce(own);
    const std::size_t faces = result.mesh.triangles.size();
    if (own.faces && !task.options.patches.planar) collapse_to_subset(result, *own.faces);
    collapsed += faces - result.mesh.triangles.size();
    return result;
  });
  if (task.options.patches.plain && collapsed > 0)
    outcome.warnings.push_back(fmt::format(
        "the plain method left {} faces too many, and edge collapse removed those", collapsed));
  return outcome;
}

}  // namespace whittle::internal
