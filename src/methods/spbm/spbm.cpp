// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/spbm/spbm.h"

#include "clustering/patch_levels.h"
#include "methods/budget.h"
#include "methods/patch_run.h"

namespace whittle::internal {
namespace {

/// In a search the neighbour's angle follows the patch's, but stays under that of a crease.
constexpr double neighbour_share = default_neighbour_angle / default_patch_angle;
constexpr double widest_neighbour_angle = 30;
/// The improvement cannot mend a face that stands on edge, so it takes fewer into notches.
constexpr double improved_notch_angle = 60;

}  // namespace

Outcome run_stage(const stage::Spbm& spbm, const Task& task) {
  const Patch_options& asked = spbm.patches;
  Outcome outcome = reduce_each_by_patches(task, "spbm", asked, [&](const Single_task& own) {
    const Patch_surface surface(*own.mesh.input);
    const double diagonal = task.goal.diagonal(own.mesh);
    const auto partition = [&](Patch_options& settings, std::optional<double> fineness) {
      if (fineness) {
        // The number of patches grows with the inverse square of their angle.
        settings.patch_angle = default_patch_angle / std::sqrt(*fineness);
        settings.neighbour_angle = asked.neighbour_angle.value_or(
            std::min(neighbour_share * *settings.patch_angle, widest_neighbour_angle));
        settings.notch_angle =
            asked.notch_angle.value_or(asked.plain ? default_notch_angle : improved_notch_angle);
      }
      return patches_for(surface, settings, diagonal);
    };
    return reduce_by_patches(surface, task.goal.local(asked, own.mesh), own.faces, diagonal,
                             !asked.planar && !asked.patch_angle, partition);
  });
  if (asked.planar) outcome.obstacle = "the planar patches need that many";
  return outcome;
}

}  // namespace whittle::internal
