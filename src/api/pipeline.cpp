// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/pipeline.h"

#include <fmt/core.h>

#include "geometry/self_intersections.h"
#include "mesh/validate.h"
#include "methods/table.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Covers the rounding of turning a mesh's bound into the world's.
constexpr double certificate_margin = 1 + 5e-7;

/// How far the input has moved before any method starts.
double used_error(double rounding, const Repairs& repairs, const Box& box,
                  const Simplify_options& options) {
  const double used = rounding + repairs.farthest_weld;
  if (options.error && used > options.error->in_units(box.diagonal()))
    throw Option_error(
        fmt::format("welding and rounding for the output move vertices by {:.3g}, which is "
                    "more than the error allows",
                    used));
  return used;
}

std::optional<double> certificate(const Task& task) {
  double largest = 0;
  for (const Reduction& mesh : task.meshes) {
    if (!mesh.bound) return std::nullopt;
    largest = std::max(largest, certificate_margin * *mesh.bound * task.goal.scale_of(mesh));
  }
  return largest + task.goal.used_error;
}

std::string usual_obstacle(const Task& task) {
  const Simplify_options& options = task.options;
  const bool any_locked =
      std::any_of(task.meshes.begin(), task.meshes.end(), [](const Reduction& mesh) {
        return std::count(mesh.output.mesh.locked.begin(), mesh.output.mesh.locked.end(), true) > 0;
      });
  return fmt::format(
      "every further step would {}{}{}change the topology, remove a part or flip a face",
      options.error                  ? "pass the error, "
      : options.seams == Seams::keep ? "break a seam, "
                                     : "",
      is_intersection_free(options) ? "make faces intersect, " : "",
      any_locked ? "move a locked vertex, " : "");
}

void warn_of_old_intersections(const Task& task, std::vector<std::string>& warnings) {
  std::size_t pairs = 0;
  for (const Reduction& mesh : task.meshes)
    pairs += find_self_intersections(mesh.input->positions, mesh.input->triangles).size();
  if (pairs > 0)
    warnings.push_back(fmt::format(
        "the input crosses itself at {} pairs of faces, and the result may cross itself there",
        pairs));
  if (task.options.intersection_free && (task.meshes.size() > 1 || task.meshes[0].copies > 1))
    warnings.emplace_back(
        "each mesh is kept from crossing itself, but not from crossing the others");
}

}  // namespace

Preparation preparation_for(const Simplify_options& options) {
  return {options.weld,
          {options.locked_vertices, options.lock_border},
          options.error || is_intersection_free(options)};
}

Pipeline::Pipeline(const Scene_data& scene, const Preparation& preparation)
    : faces_in_(scene.faces()),
      rounding_(scene.rounding),
      prepared_(scene, preparation),
      warnings_(prepared_.repairs().describe()) {
  if (std::any_of(scene.parts.begin(), scene.parts.end(),
                  [](const Part& part) { return part.placements.empty(); }))
    warnings_.emplace_back("meshes that the scene does not draw are left as they are");
}

Pipeline::Pipeline(Wedge_mesh connected, const Preparation& preparation)
    : faces_in_(connected.triangles.size()), prepared_(std::move(connected), preparation) {}

Task Pipeline::task(const Simplify_options& options) {
  check_meshes(prepared_.reductions(), options.method);
  return {prepared_.reductions(),
          {target_faces(options, faces_in_), prepared_.box(),
           used_error(rounding_, prepared_.repairs(), prepared_.box(), options)},
          options};
}

Report Pipeline::report() const {
  Report report;
  report.faces_in = faces_in_;
  for (const Reduction& mesh : prepared_.reductions())
    report.faces_out += mesh.output.mesh.triangles.size() * mesh.copies;
  report.warnings = warnings_;
  return report;
}

Report Pipeline::report(const Task& task, const Outcome& outcome) const {
  Report result = report();
  result.estimated_error = outcome.estimated_error;
  if (outcome.cancelled) {
    result.faces_out = faces_in_;
    result.stop_reason = Stop_reason::cancelled;
    return result;
  }
  result.warnings.insert(result.warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
  result.certified_error = certificate(task);
  if (is_intersection_free(task.options) && !task.meshes.empty())
    warn_of_old_intersections(task, result.warnings);
  const bool missed = task.goal.faces && result.faces_out > *task.goal.faces;
  if (task.options.error && (missed || !task.goal.faces)) {
    result.stop_reason = Stop_reason::error_reached;
  } else if (missed) {
    result.stop_reason = Stop_reason::no_valid_collapse;
  }
  if (missed)
    result.warnings.push_back(fmt::format(
        "stopped at {} faces, above the target of {}: {}", result.faces_out, *task.goal.faces,
        outcome.obstacle.empty() ? usual_obstacle(task) : outcome.obstacle));
  return result;
}

Report Pipeline::reduce(const Simplify_options& options) {
  const Task own = task(options);
  const Outcome outcome = driver_of(options.method).run(own);
  Report result = report(own, outcome);
  if (!outcome.cancelled && options.progress) options.progress(1);
  return result;
}

Report Pipeline::leave(Scene_data& scene, const Simplify_options& options) {
  for (const Part& part : scene.parts) validate(part.mesh);
  Report report;
  report.faces_in = scene.faces();
  const Repairs repairs = weld_scene(scene, options.weld);
  report.warnings = repairs.describe();
  if (options.error)
    report.certified_error = used_error(scene.rounding, repairs, scene.bounding_box(), options);
  report.faces_out = scene.faces();
  return report;
}

}  // namespace whittle::internal
