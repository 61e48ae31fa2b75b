// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/spbm/spbm.h"

#include "clustering/patch_levels.h"
#include "mesh/validate.h"
#include "methods/budget.h"
#include "methods/patch_run.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// In a search the neighbour's angle follows the patch's, but stays under that of a crease.
constexpr double neighbour_share = default_neighbour_angle / default_patch_angle;
constexpr double widest_neighbour_angle = 30;
/// The improvement cannot mend a face that stands on edge, so it takes fewer into notches.
constexpr double improved_notch_angle = 60;

bool has_angles(const Patch_options& p) {
  return p.patch_angle || p.neighbour_angle || p.notch_angle;
}

Outcome run_spbm(const Task& task) {
  const Patch_options& asked = task.options.patches;
  Outcome outcome = reduce_each_by_patches(task, [&](const Single_task& own) {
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

void check_spbm(const Simplify_options& options) {
  check_patch_options(options.patches);
  if (options.patches.planar && has_angles(options.patches))
    throw Option_error("spbm cannot honour angles together with planar patches");
}

bool has_spbm_goal(const Simplify_options& options) {
  return has_angles(options.patches) || options.patches.chain_tolerance || options.patches.planar;
}

}  // namespace

void check_patch_options(const Patch_options& patches) {
  for (const auto& angle : {patches.patch_angle, patches.neighbour_angle, patches.notch_angle})
    check_angle(angle);
  check_length(patches.chain_tolerance, "the chain tolerance");
}

const Driver spbm_driver{run_spbm, check_spbm, has_spbm_goal, std::nullopt, make_patches_plain};

}  // namespace whittle::internal
