// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/pipeline.h"

#include <fmt/core.h>

#include "api/maps.h"
#include "api/output_rounding.h"
#include "certify/chart_guard.h"
#include "certify/intersection_guard.h"
#include "fit/shape_edits.h"
#include "fit/surface_maps.h"
#include "mesh/rounding.h"
#include "mesh/validate.h"
#include "methods/topology_counts.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Covers the rounding of turning a mesh's bound into the world's.
constexpr double certificate_margin = 1 + 5e-7;
/// Once on the way into a working frame, and twice that on the way back, with new skin weights.
constexpr double way_back_roundings = 2;

std::vector<std::string> caveats_of(const Scene_data& scene) {
  std::vector<std::string> caveats;
  if (std::any_of(scene.parts.begin(), scene.parts.end(),
                  [](const Part& part) { return part.moves || part.is_posed(); }))
    caveats.emplace_back(
        "the certified error holds for the default pose alone, before any animation");
  if (scene.tessellation)
    caveats.push_back(
        fmt::format("the certified error is measured from the STEP file's triangles, which were "
                    "made to lie within {:.3g} of its faces",
                    *scene.tessellation));
  if (scene.defeatured)
    caveats.emplace_back(
        "the certified error is measured from the defeatured part, not from the input");
  return caveats;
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
  const auto any = [&](const auto& holds) {
    return std::any_of(task.meshes.begin(), task.meshes.end(), holds);
  };
  const bool any_locked = any([](const Reduction& mesh) {
    return std::count(mesh.output.mesh.locked.begin(), mesh.output.mesh.locked.end(), true) > 0;
  });
  return fmt::format(
      "every further step would {}{}{}change the topology, remove a part or flip a face",
      options.error                  ? "pass the error, "
      : options.seams == Seams::keep ? "break a seam, "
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
  const Simplify_options& options = task.options;
  if (!asks_for_remeshing(options)) return;
  std::size_t too_sharp = 0;
  std::size_t too_long = 0;
  for (const Reduction& mesh : task.meshes) {
    for (const Triangle& t : mesh.output.mesh.triangles) {
      const Corners corners = corners_of(mesh.output.mesh.positions, t);
      if (least_sine(corners) < std::sin(radians(options.min_angle.value_or(0))))
        too_sharp += mesh.copies();
      if (options.max_edge &&
          longest_side(corners) > task.goal.local(*options.max_edge, mesh).in_units(1))
        too_long += mesh.copies();
    }
  }
  if (options.min_angle) report.faces_under_min_angle = too_sharp;
  if (too_sharp > 0)
    report.warnings.push_back(fmt::format(
        "{} faces keep an angle under {} degrees, where the shape or the error allows no better",
        too_sharp, *options.min_angle));
  if (too_long > 0)
    report.warnings.push_back(fmt::format(
        "{} faces keep an edge that is too long, since it is locked or cannot be split", too_long));
}

/// Whether the parts, tunnels and borders of the result take up much of its faces.
bool is_held_by_topology(const Task& task, std::size_t faces) {
  constexpr std::size_t most_faces_counted = 200000;
  if (!driver_of(task.options.method).collapse || task.options.topology == Topology::free ||
      task.options.error || !task.goal.faces || faces > most_faces_counted)
    return false;
  const Topology_counts counts = topology_of(task.meshes, Stage::output);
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

Preparation preparation_for(const Simplify_options& options) {
  Constraints constraints{options.locked_vertices, options.lock_border, options.feature_edges};
  if (options.feature_angle && driver_of(options.method).collapse)
    constraints.feature_angle = radians(*options.feature_angle);
  // No operation removes an edge between two locked vertices.
  for (const auto& ends : options.constrained_edges)
    constraints.locked_vertices.insert(constraints.locked_vertices.end(), ends.begin(), ends.end());
  return {options.weld,
          std::move(constraints),
          options.error || asks_for_remeshing(options) || is_intersection_free(options),
          !options.enclose,
          options.error,
          options.region};
}

Pipeline::Pipeline(const Scene_data& scene, const Preparation& preparation)
    : faces_in_(scene.faces()),
      scene_(&scene),
      prepared_(scene, preparation),
      warnings_(prepared_.repairs().describe()),
      caveats_(caveats_of(scene)) {
  warnings_.insert(warnings_.end(), prepared_.warnings().begin(), prepared_.warnings().end());
  if (std::any_of(scene.parts.begin(), scene.parts.end(),
                  [](const Part& part) { return part.placements.empty(); }))
    warnings_.emplace_back("meshes that the scene does not draw are left as they are");
}

Pipeline::Pipeline(Wedge_mesh connected, const Preparation& preparation)
    : faces_in_(connected.triangles.size()), prepared_(std::move(connected), preparation) {}

void Pipeline::choose_intersection_free(const Simplify_options& options) {
  const bool for_any_input = is_intersection_free(options);
  if (!for_any_input &&
      !(options.error && !options.intersection_free && driver_of(options.method).collapse))
    return;
  std::size_t piercing = 0;
  for (Reduction& mesh : prepared_.reductions()) {
    const double depth = std::max(planar_tolerance(mesh.input->positions), mesh.rounding);
    const Contact_counts counts =
        count_contacts(mesh.input->positions, mesh.input->triangles, depth);
    if (for_any_input || counts.piercing == 0) mesh.touching_depth = depth;
    mesh.is_clean = counts.piercing + counts.touching == 0;
    piercing += counts.piercing;
  }
  if (scene_ != nullptr) check_rounding_keeps_faces_apart(*scene_, options, warnings_);
  if (piercing > 0)
    warnings_.push_back(fmt::format(
        "the input crosses itself at {} pairs of faces, and the result may do so {}", piercing,
        for_any_input ? "there" : "anywhere; --intersection-free guards the rest"));
}

Task Pipeline::task(const Simplify_options& asked, bool by_default) {
  const Simplify_options& options = options_ = with_implied_settings(asked);
  by_default = by_default && !options.plain;
  check_meshes(prepared_.reductions(), options.method);
  if (options.policy != nullptr && scene_ != nullptr)
    throw Option_error(
        "a policy needs a face graph, since welding renumbers the vertices of other meshes");
  const double used = error_used_before(
      scene_ != nullptr ? scene_->rounding : 0,
      prepared_.repairs().farthest_weld + (1 + way_back_roundings) * prepared_.frame_rounding(),
      prepared_.box(), options);
  choose_intersection_free(options);
  if (by_default && driver_of(options.method).collapse && !options.cad && !options.enclose)
    prepared_.keep_planes(target_faces(options, faces_in_), options.error);
  return {prepared_.reductions(),
          {target_faces(options, faces_in_), prepared_.box(), used},
          options,
          by_default};
}

Report Pipeline::report() const {
  Report report;
  report.faces_in = faces_in_;
  report.faces_out = faces_out(prepared_.reductions());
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
  std::vector<std::string>& warnings = result.warnings;
  warnings.insert(warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
  result.certified_error = certificate(task);
  if (result.certified_error) warnings.insert(warnings.end(), caveats_.begin(), caveats_.end());
  if (asks_for_remeshing(task.options) && scene_ != nullptr && scene_->tessellation &&
      (scene_->parts.size() > 1 || scene_->parts[0].placements.size() > 1))
    warnings.emplace_back(
        "a volume mesher refuses parts that touch or overlap; --fuse unites them first");
  if (!outcome.kept_charts_apart &&
      std::any_of(task.meshes.begin(), task.meshes.end(), has_new_chart_overlap))
    warnings.emplace_back(
        driver_of(task.options.method).collapse
            ? "texture charts overlap that did not, since the target could not be met otherwise; "
              "--bake lays out new ones"
            : "texture charts overlap that did not; edge collapse keeps them apart");
  result.looks_like_cad =
      std::any_of(task.meshes.begin(), task.meshes.end(),
                  [](const Reduction& mesh) { return looks_like_cad(*mesh.input); });
  report_shapes(task, result);
  const bool missed = task.goal.faces && result.faces_out > *task.goal.faces;
  if (task.options.error && (missed || !task.goal.faces)) {
    result.stop_reason = Stop_reason::error_reached;
  } else if (missed) {
    result.stop_reason = Stop_reason::no_valid_collapse;
  }
  if (missed)
    warnings.push_back(fmt::format(
        "stopped at {} faces, above the target of {}: {}", result.faces_out, *task.goal.faces,
        outcome.obstacle.empty() ? usual_obstacle(task) : outcome.obstacle));
  constexpr double soaring_error = 0.01;
  if ((missed || result.estimated_error > soaring_error * task.goal.box.diagonal()) &&
      is_held_by_topology(task, missed ? task.goal.faces.value_or(0) : result.faces_out))
    warnings.emplace_back(
        missed ? "keeping every part and tunnel sets that floor; --topology free reaches any count"
               : "keeping every part and tunnel takes many of the faces, so the error is large; "
                 "--topology free lets them go");
  return result;
}

void Pipeline::count_way_back(double moved, const Task& task, Report& report) const {
  const double excess = moved - way_back_roundings * prepared_.frame_rounding();
  if (!report.certified_error || !(excess > 0)) return;
  *report.certified_error += excess;
  if (task.options.error &&
      *report.certified_error > task.options.error->in_units(task.goal.box.diagonal()))
    throw Input_error(fmt::format(
        "its pose cannot be undone within the error: a vertex is drawn {:.3g} from its place",
        moved));
}

Surface_maps Pipeline::maps_to(const Prepared_scene::Restored& restored) const {
  if (scene_ != nullptr) return internal::maps_to(*scene_, restored.meshes, options_.weld);
  const Wedge_mesh& input = prepared_.mesh(0).mesh();
  const Reduced_mesh result = restored.connected.value_or(Reduced_mesh());
  return map_surfaces({input.positions, input.triangles},
                      {result.mesh.positions, result.mesh.triangles}, result.source_face);
}

Report Pipeline::leave(Scene_data& scene, const Simplify_options& options) {
  for (const Part& part : scene.parts) validate(part.mesh);
  Report report;
  report.faces_in = scene.faces();
  if (is_intersection_free(options))
    check_rounding_keeps_faces_apart(scene, options, report.warnings);
  std::optional<Scene_data> mended = options.maps ? std::optional(scene) : std::nullopt;
  weld_scene(mended ? *mended : scene, options.weld, [&](const Repairs& repairs) {
    for (std::string& sentence : repairs.describe()) report.warnings.push_back(std::move(sentence));
    if (!options.error) return;
    report.certified_error =
        error_used_before(scene.rounding, repairs.farthest_weld, scene.bounding_box(), options);
    for (std::string& sentence : caveats_of(scene)) report.warnings.push_back(std::move(sentence));
  });
  if (mended) {
    report.maps = maps_to_mended(scene, *mended, options.weld);
    scene = std::move(*mended);
  }
  for (Part& part : scene.parts) part.is_exact = part.is_exact || needs_exact_positions(options);
  report.faces_out = scene.faces();
  return report;
}

}  // namespace whittle::internal
