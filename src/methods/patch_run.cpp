// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/patch_run.h"

#include <fmt/format.h>

#include "collapse/subset_collapse.h"

namespace whittle::internal {

Outcome reduce_each_by_patches(const Task& task, const char* name, const Patch_options& patches,
                               const std::function<Reduced_mesh(const Single_task&)>& reduce) {
  std::size_t collapsed = 0;
  reduce_each(task, name, [&](const Single_task& own) {
    Reduced_mesh result = reduce(own);
    const std::size_t faces = result.mesh.triangles.size();
    if (own.faces && !patches.planar) collapse_to_subset(result, *own.faces);
    collapsed += faces - result.mesh.triangles.size();
    return result;
  });
  Outcome outcome;
  if (patches.plain && collapsed > 0)
    outcome.warnings.push_back(fmt::format(
        "the plain method left {} faces too many, and edge collapse removed those", collapsed));
  return outcome;
}

}  // namespace whittle::internal
