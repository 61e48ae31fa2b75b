// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/findings.h"

#include <fmt/format.h>

#include "certify/chart_guard.h"
#include "methods/topology_counts.h"

namespace whittle::internal {
namespace {

std::string usual_obstacle(const Task& task) {
  const auto* collapse = task.plan.find<stage::Collapse>();
  const auto any = [&](const auto& holds) {
    return std::any_of(task.meshes.begin(), task.meshes.end(), holds);
  };
  const bool any_locked = any([](const Reduction& mesh) {
    return std::count(mesh.output.mesh.locked.begin(), mesh.output.mesh.locked.end(), true) > 0;
  });
  return fmt::format(
      "every further step would {}{}{}change the topology, remove a part or flip a face",
      task.plan.keep.error                                          ? "pass the error, "
      : collapse != nullptr && collapse->rules.seams == Seams::keep ? "break a seam, "
                                                                    : "",
      any([](const Reduction& mesh) { return mesh.touching_depth; }) ? "make faces intersect, "
                                                                     : "",
      any_locked ? "move a vertex that is locked or shared between meshes, "
      : any([](const Reduction& mesh) { return !mesh.input->feature_edges.empty(); })
          ? "leave a feature curve, "
          : "");
}

/// Counts the faces that remeshing has left short of its goals.
void report_shapes(const Task& task, Report& report) {
  const auto* remesh = task.plan.find<stage::Remesh>();
  if (remesh == nullptr) return;
  std::size_t too_sharp = 0;
  std::size_t too_long = 0;
  for (const Reduction& mesh : task.meshes) {
    for (const Triangle& t : mesh.output.mesh.triangles) {
      const Corners corners = corners_of(mesh.output.mesh.positions, t);
      if (least_sine(corners) < std::sin(radians(remesh->min_angle.value_or(0))))
        too_sharp += mesh.copies();
      if (remesh->max_edge &&
          longest_side(corners) > task.goal.local(*remesh->max_edge, mesh).in_units(1))
        too_long += mesh.copies();
    }
  }
  if (remesh->min_angle) report.faces_under_min_angle = too_sharp;
  if (too_sharp > 0)
    report.warnings.push_back(fmt::format(
        "{} faces keep an angle under {} degrees, where the shape or the {} allows no better",
        too_sharp, *remesh->min_angle, task.goal.faces ? "count" : "error"));
  if (too_long > 0)
    report.warnings.push_back(fmt::format(
        "{} faces keep an edge that is too long, since it is locked or cannot be split", too_long));
}

/// Whether the parts, tunnels and borders of the result take up much of its faces.
bool is_held_by_topology(const Task& task, std::size_t faces) {
  constexpr std::size_t most_faces_counted = 200000;
  if (task.plan.find<stage::Collapse>() == nullptr ||
      task.plan.find<stage::Free_topology>() != nullptr || task.plan.keep.error ||
      !task.goal.faces || faces > most_faces_counted)
    return false;
  const Topology_counts counts = topology_of(task.meshes, Side::output);
  return counts.parts + counts.tunnels + counts.borders > 2 && 3 * counts.least_faces() > faces;
}

bool has_new_chart_overlap(const Reduction& mesh) {
  for (std::size_t a = 0; a < mesh.input->attributes.size(); ++a) {
    const Attribute& texcoords = mesh.input->attributes[a];
    if (texcoords.kind == Attribute_kind::texcoord &&
        Chart_guard(*mesh.input, texcoords)
            .finds_overlap(mesh.output, mesh.output.mesh.attributes[a]))
      return true;
  }
  return false;
}

}  // namespace

void add_findings(const Task& task, const Outcome& outcome, Report& result) {
  const auto* collapse = task.plan.find<stage::Collapse>();
  std::vector<std::string>& warnings = result.warnings;
  if (!outcome.kept_charts_apart &&
      std::any_of(task.meshes.begin(), task.meshes.end(), has_new_chart_overlap))
    warnings.emplace_back(
        collapse != nullptr
            ? "texture charts overlap that did not, since the target could not be met otherwise; "
              "--bake lays out new ones"
            : "texture charts overlap that did not; edge collapse keeps them apart");
  result.looks_like_cad =
      std::any_of(task.meshes.begin(), task.meshes.end(),
                  [](const Reduction& mesh) { return looks_like_cad(*mesh.input); });
  if (result.looks_like_cad && collapse != nullptr &&
      collapse->corners == stage::Collapse::Corners::on_cad_like_meshes)
    result.plan.emplace_back(
        "The input looks like a CAD part, since it has large exact planes and no texture. So the "
        "collapses counted the corners that they cut off.");
  report_shapes(task, result);
  const bool missed = task.goal.faces && result.faces_out > *task.goal.faces;
  if (task.plan.keep.error && (missed || !task.goal.faces)) {
    result.stop_reason = Stop_reason::error_reached;
  } else if (missed) {
    result.stop_reason = Stop_reason::no_valid_collapse;
  }
  if (missed)
    warnings.push_back(fmt::format(
        "stopped at {} faces, above the target of {}: {}", result.faces_out, *task.goal.faces,
        outcome.obstacle.empty() ? usual_obstacle(task) : outcome.obstacle));
  constexpr double large_error = 0.01;
  if ((missed || result.estimated_error > large_error * task.goal.box.diagonal()) &&
      is_held_by_topology(task, missed ? task.goal.faces.value_or(0) : result.faces_out))
    warnings.emplace_back(
        missed ? "keeping every part and tunnel sets that floor; --topology free reaches any count"
               : "keeping every part and tunnel takes many of the faces, so the error is large; "
                 "--topology free lets them go");
}

}  // namespace whittle::internal
