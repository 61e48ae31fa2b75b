// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapser_setup.h"

#include "methods/table.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// The share of a face's area over which a lost corner counts. More raises the rms error, and
/// lowers the largest no further.
constexpr double corner_weight = 0.3;

/// With the guards that must see the original.
Collapser collapser_for(const Task& task, const Reduction& mesh) {
  std::unique_ptr<Collapser> collapser;
  std::vector<Chart_guard> charts;
  run_alongside(
      [&] {
        collapser =
            std::make_unique<Collapser>(*mesh.input, collapse_rules(task.options), mesh.model_size);
      },
      [&] {
        for (const Attribute& attribute : mesh.input->attributes) {
          if (task.keeps_charts_apart && attribute.kind == Attribute_kind::texcoord)
            charts.emplace_back(*mesh.input, attribute);
        }
      });
  collapser->guards().watch_charts(std::move(charts), collapser->mesh());
  if (task.options.error)
    collapser->guards().bound_error(*mesh.input, task.goal.tolerances(task.options, mesh));
  return std::move(*collapser);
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
  return made_in_parallel(task.meshes.size(), [&](std::size_t i) {
    Collapser collapser = collapser_for(task, task.meshes[i]);
    if (asks_for_remeshing(task.options))
      collapser.guards().use_share_of_error(error_share_before_remeshing);
    if (minds_corners(task, task.meshes[i]))
      collapser.watch_corners(corner_weight * face_area_at_target(task, task.meshes[i]));
    return collapser;
  });
}

std::unique_ptr<Collapser> guarded_collapser(const Task& task, const Reduction& mesh) {
  auto collapser = std::make_unique<Collapser>(collapser_for(task, mesh));
  if (mesh.touching_depth)
    collapser->guards().watch_intersections(collapser->mesh(), *mesh.touching_depth, mesh.is_clean);
  return collapser;
}

}  // namespace whittle::internal
