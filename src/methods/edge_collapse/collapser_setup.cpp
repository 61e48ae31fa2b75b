// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapser_setup.h"

#include "cgal/cgal_scheduler.h"
#include "methods/energy/energy_scheduler.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// The share of a face's area over which a lost corner counts. More raises the rms error, and
/// lowers the largest no further.
constexpr double corner_weight = 0.3;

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

Likeness likeness_for(const Must_keep& keep, const Reduction& mesh, const Collapse_rules& rules) {
  if (!keep.likeness) return {};
  return {rules.holds_outlines(),
          held_attributes(*mesh.input, rules, mesh.model_size, keep.error_attribute),
          mesh.motion ? mesh.motion->posing() : Posing{}};
}

}  // namespace

Collapser collapser_for(const Task& task, const Reduction& mesh, const Collapse_rules& rules) {
  const Must_keep& keep = task.plan.keep;
  std::optional<Tolerances> tolerances;
  if (keep.error) tolerances = task.goal.tolerances(keep, mesh);
  std::optional<Collapser> collapser;
  std::vector<Chart_guard> charts;
  std::optional<Error_guard> error;
  run_alongside([&] { collapser.emplace(*mesh.input, rules, mesh.model_size); },
                [&] {
                  if (tolerances)
                    error.emplace(*mesh.input, std::move(*tolerances),
                                  likeness_for(keep, mesh, rules));
                  for (const Attribute& attribute : mesh.input->attributes) {
                    if (keep.charts_apart && attribute.kind == Attribute_kind::texcoord)
                      charts.emplace_back(*mesh.input, attribute);
                  }
                });
  collapser->guards().watch_charts(std::move(charts), collapser->mesh());
  if (error) collapser->guards().bound_error(std::move(*error));
  return std::move(*collapser);
}

Collapsers collapsers_for(const Task& task) {
  using Corners = stage::Collapse::Corners;
  const stage::Collapse& collapse = task.collapse();
  return made_in_parallel(task.meshes.size(), [&](std::size_t i) {
    const Reduction& mesh = task.meshes[i];
    Collapse_rules rules = collapse.rules;
    if (collapse.corners == Corners::everywhere ||
        (collapse.corners == Corners::on_cad_like_meshes && looks_like_cad(*mesh.input)))
      rules.corner_area = corner_weight * face_area_at_target(task, mesh);
    Collapser collapser = collapser_for(task, mesh, rules);
    collapser.guards().use_share_of_error(collapse.share_of_error);
    return collapser;
  });
}

void watch_from_start(Collapser& collapser, const Reduction& mesh) {
  if (mesh.touching_depth)
    collapser.guards().watch_intersections(collapser.mesh(), *mesh.touching_depth, mesh.is_clean);
}

void take_result(const Collapser& collapser, const Must_keep& keep, Reduction& mesh) {
  mesh.output = collapser.mesh().extract();
  mesh.bound = collapser.guards().bound();
  if (!mesh.bound || !keep.likeness) return;
  const Error_guard& guard = collapser.guards().error();
  const Likeness& likeness = guard.reference().likeness;
  const std::vector<double> gaps = guard.attribute_gaps(collapser.mesh());
  Held_likeness& held = mesh.held.emplace(Held_likeness{likeness.outlines, {}});
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const auto& [number, scale, weight] = likeness.attributes[i];
    Attribute& attribute = mesh.output.mesh.attributes[number];
    const bool is_slide = attribute.kind == Attribute_kind::texcoord;
    if (attribute.kind != Attribute_kind::label)
      held.gaps.push_back({attribute.name, gaps[i], is_slide ? weight : scale, is_slide});
    // The guard has judged colours as a file holds them.
    if (const double levels = stored_levels(attribute); levels > 0) {
      for (double& x : attribute.values) x = std::round(x * levels) / levels;
    }
  }
}

Parallel_scheduler scheduler_for(Collapsers& collapsers, const std::vector<Reduction>& meshes,
                                 const Schedule& schedule) {
  std::vector<Scheduled_mesh> scheduled;
  scheduled.reserve(meshes.size());
  for (std::size_t i = 0; i < meshes.size(); ++i)
    scheduled.push_back({&collapsers[i], meshes[i].copies(), meshes[i].losses});
  return {scheduled, schedule};
}

std::size_t faces_of(const Collapsers& collapsers, const std::vector<Reduction>& meshes) {
  std::size_t faces = 0;
  for (std::size_t i = 0; i < meshes.size(); ++i)
    faces += meshes[i].copies() * collapsers[i].mesh().faces.size();
  return faces;
}

Collapse_outcome collapse_alone(Collapser& collapser, std::size_t target,
                                const stage::Collapse& collapse,
                                const Progress_callback& progress) {
  switch (collapse.scheduler) {
    case stage::Collapse::Scheduler::energy:
      return collapse_by_energy(collapser, target, progress);
    case stage::Collapse::Scheduler::cgal:
      return collapse_with_cgal(collapser, target, progress);
    default:
      return collapse_in_passes(collapser, target, {collapse.effort}, progress);
  }
}

}  // namespace whittle::internal
