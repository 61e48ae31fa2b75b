// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapser_setup.h"

#include "collapse/parallel_scheduler.h"
#include "methods/table.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// Thinning must take this many faces to be worth its set-up, and leaves at least the second many
/// if it makes all of the collapses.
constexpr std::size_t least_faces_to_thin = 3000;
constexpr std::size_t least_faces_to_finish = 50000;
/// The share of a face's area over which a lost corner counts. More raises the rms error, and
/// lowers the largest no further.
constexpr double corner_weight = 0.3;

/// Sets up the guards that must see the original.
void guard(Collapser& collapser, const Task& task, const Reduction& mesh) {
  if (task.options.error)
    collapser.guards().bound_error(*mesh.input, task.goal.tolerances(task.options, mesh));
  if (task.keeps_charts_apart) collapser.guards().watch_charts(*mesh.input, collapser.mesh());
}

bool minds_corners(const Task& task, const Reduction& mesh) {
  const Simplify_options& options = task.options;
  return task.goal.faces && !options.error && options.effort != Effort::fast &&
         runs_in_parallel(options) && options.policy == nullptr &&
         (options.cad || looks_like_cad(*mesh.input));
}

/// As if every mesh lost the same share of its faces.
double face_area_at_target(const Task& task, const Reduction& mesh) {
  const auto faces = static_cast<double>(faces_in(task.meshes));
  const double share =
      static_cast<double>(std::max<std::size_t>(task.goal.faces.value_or(0), 1)) / faces;
  double surface = 0;
  for (const Triangle& t : mesh.input->triangles)
    surface += area(corners_of(mesh.input->positions, t));
  return surface / (share * static_cast<double>(mesh.input->triangles.size()));
}

}  // namespace

Collapsers collapsers_for(const Task& task) {
  Collapsers collapsers;
  for (const Reduction& mesh : task.meshes)
    collapsers.emplace_back(*mesh.input, collapse_rules(task.options), mesh.model_size);
  parallel_for(collapsers.size(), 1, [&](std::size_t i) {
    guard(collapsers[i], task, task.meshes[i]);
    if (asks_for_remeshing(task.options))
      collapsers[i].guards().use_share_of_error(error_share_before_remeshing);
    if (minds_corners(task, task.meshes[i]))
      collapsers[i].watch_corners(corner_weight * face_area_at_target(task, task.meshes[i]));
  });
  return collapsers;
}

bool may_thin_out(const Task& task, std::size_t target) {
  const Simplify_options& options = task.options;
  if (task.meshes.size() != 1) return false;
  const Reduction& mesh = task.meshes[0];
  return can_be_thinned(*mesh.input) && mesh.copies() == 1 && !mesh.touching_depth &&
         !minds_corners(task, mesh) && runs_in_parallel(options) &&
         options.effort != Effort::best && options.memoryless && !options.plain &&
         options.policy == nullptr && !options.error && !asks_for_remeshing(options) &&
         mesh.input->triangles.size() >
             (options.effort == Effort::fast || target >= least_faces_to_finish
                  ? least_faces_to_thin + target
                  : 2 * rough_above(options.effort, target));
}

std::optional<Thinned_mesh> thin_out_for(const Task& task, std::size_t target,
                                         const Progress_callback& progress) {
  const Simplify_options& options = task.options;
  const bool may_finish = target >= least_faces_to_finish;
  return thin_out(
      *task.meshes[0].input,
      {rough_above(options.effort, target), may_finish ? std::optional(target) : std::nullopt,
       options.preserve_volume, options.effort != Effort::fast},
      progress);
}

Collapsers collapsers_for(const Task& task, const Thinned_mesh& thinned) {
  Collapsers collapsers;
  collapsers.emplace_back(thinned, collapse_rules(task.options));
  return collapsers;
}

std::unique_ptr<Collapser> guarded_collapser(const Task& task, const Reduction& mesh) {
  auto collapser =
      std::make_unique<Collapser>(*mesh.input, collapse_rules(task.options), mesh.model_size);
  guard(*collapser, task, mesh);
  if (mesh.touching_depth)
    collapser->guards().watch_intersections(collapser->mesh(), *mesh.touching_depth, mesh.is_clean);
  return collapser;
}

}  // namespace whittle::internal
