// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/pipeline.h"

#include <fmt/format.h>

#include "mesh/validate.h"
#include "pipeline/findings.h"
#include "pipeline/output_rounding.h"
#include "scene/solid_check.h"
#include "support/select.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Once on the way into a working frame, and twice that on the way back, with new skin weights.
constexpr double way_back_roundings = 2;

/// A weight is stored with its mesh, which may also be given to methods that make no collapses.
void check_attribute_weights(const std::vector<Reduction>& meshes, const Plan& plan) {
  const auto* collapse = plan.find<stage::Collapse>();
  if (collapse == nullptr || collapse->rules.attributes != Attribute_metric::ignored) return;
  for (const Reduction& mesh : meshes) {
    for (const Attribute& attribute : mesh.input->attributes) {
      // The glTF reader weighs morph targets of its own accord.
      if (attribute.weight > 0.0 && attribute.kind != Attribute_kind::displacement)
        throw Option_error(
            "--method gh97 cannot honour --attribute-weight; use --method quadric or --method "
            "gh98");
    }
  }
}

}  // namespace

Pipeline::Pipeline(const Scene_data& scene, const Plan& plan, Stage_log& log)
    : plan_(plan),
      log_(log),
      faces_in_(scene.faces()),
      scene_(&scene),
      prepared_(scene, plan.repair.weld, plan.keep),
      warnings_(prepared_.repairs().describe()),
      budget_(scene, plan.keep, prepared_.box().diagonal()),
      certifier_(&scene, plan, budget_) {
  warnings_.insert(warnings_.end(), prepared_.warnings().begin(), prepared_.warnings().end());
  if (std::any_of(scene.parts.begin(), scene.parts.end(),
                  [](const Part& part) { return part.placements.empty() && !part.other_scene; }))
    warnings_.emplace_back("meshes that no scene draws are left as they are");
}

Pipeline::Pipeline(Wedge_mesh connected, const Plan& plan, Stage_log& log)
    : plan_(plan),
      log_(log),
      faces_in_(connected.triangles.size()),
      prepared_(std::move(connected), plan.repair.weld, plan.keep),
      certifier_(nullptr, plan, budget_) {}

void Pipeline::find_intersections() {
  if (plan_.keep.intersections == Intersections::allowed) return;
  const bool for_any_input = plan_.keep.forbids_intersections();
  const std::size_t piercing = prepared_.find_intersections(plan_.keep.intersections);
  if (scene_ != nullptr) check_rounding_keeps_faces_apart(*scene_, plan_.keep, warnings_);
  if (piercing > 0)
    warnings_.push_back(fmt::format(
        "the input crosses itself at {} pairs of faces, and the result may do so {}", piercing,
        for_any_input ? "there" : "anywhere; --intersection-free guards the rest"));
}

Task Pipeline::task() {
  check_attribute_weights(prepared_.reductions(), plan_);
  const double used = error_used_before(
      scene_ != nullptr ? scene_->rounding : 0,
      prepared_.repairs().farthest_weld + (1 + way_back_roundings) * prepared_.frame_rounding(),
      budget_.sum(), prepared_.box(), plan_.keep);
  find_intersections();
  const std::optional<std::size_t> count = plan_.target.count(faces_in_);
  if (plan_.keep.large_planes) prepared_.keep_planes(count, plan_.keep.error);
  if (const auto* remesh = plan_.find<stage::Remesh>()) prepared_.ask_for_sizes(remesh->sizes);
  log_.note("repair", faces_in(prepared_.reductions()));
  return {prepared_.reductions(), {count, prepared_.box(), used}, plan_, log_};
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
  std::vector<std::string>& warnings = result.warnings;
  warnings.insert(warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
  certifier_.certify(task, result);
  result.merged_faces = outcome.merged_faces;
  add_findings(task, outcome, result);
  return result;
}

void Pipeline::judge_solids(const Scene_data& result, Report& report) const {
  // Both sides of a wall are back.
  report.faces_out = result.faces();
  report.solid_check = check_solids(result);
  warn_unless_ready(report);
}

void Pipeline::judge_solids(const std::optional<Reduced_mesh>& result, Report& report) const {
  if (result)
    report.solid_check = check_solids(Indexed_mesh{result->mesh.positions, result->mesh.triangles});
  warn_unless_ready(report);
}

void Pipeline::warn_unless_ready(Report& report) const {
  const std::optional<Solid_check>& check = report.solid_check;
  const bool is_of_step = scene_ != nullptr && scene_->tessellation;
  // A terrain or a shell is remeshed as the sheet that it is.
  if (check && !check->is_ready() && (check->solids > 0 || is_of_step || plan_.keep.cad_faces))
    report.warnings.push_back("the result is " + check->in_words());
}

void Pipeline::count_way_back(double moved, const Task& task, Report& report) const {
  const double excess = moved - way_back_roundings * prepared_.frame_rounding();
  if (!report.certified_error || !(excess > 0)) return;
  *report.certified_error += excess;
  if (report.certificate) report.certificate->proved += excess;
  if (plan_.keep.error &&
      *report.certified_error > plan_.keep.error->in_units(task.goal.box.diagonal()))
    throw Input_error(fmt::format(
        "its pose cannot be undone within the error: a vertex is drawn {:.3g} from its place",
        moved));
}

std::vector<Index> Pipeline::drawn_source_faces(const Prepared_scene::Restored& restored) const {
  std::vector<const Restored_part*> changed(scene_->parts.size());
  for (const Restored_part& own : restored.meshes) changed[own.part] = &own;
  std::vector<Index> sources;
  Index first = 0;
  for (std::size_t i = 0; i < changed.size(); ++i) {
    const Part& part = scene_->parts[i];
    const std::vector<Index> own =
        changed[i] != nullptr ? changed[i]->source_face : all_indices(part.mesh.triangles.size());
    for (std::size_t copy = 0; copy < part.placements.size(); ++copy) {
      for (const Index f : own) sources.push_back(first + f);
      first += static_cast<Index>(part.mesh.triangles.size());
    }
  }
  return sources;
}

Report Pipeline::leave(Scene_data& scene, const Plan& plan, Stage_log& log) {
  for (const Part& part : scene.parts) validate(part.mesh);
  Report report;
  report.faces_in = scene.faces();
  if (plan.keep.forbids_intersections())
    check_rounding_keeps_faces_apart(scene, plan.keep, report.warnings);
  const Box box = plan.keep.error ? scene.bounding_box() : Box{};
  const Error_budget budget(scene, plan.keep, box.diagonal());
  weld_scene(scene, plan.repair.weld, [&](const Repairs& repairs) {
    for (std::string& sentence : repairs.describe()) report.warnings.push_back(std::move(sentence));
    if (plan.keep.error)
      Certifier(&scene, plan, budget)
          .certify(error_used_before(scene.rounding, repairs.farthest_weld, budget.sum(), box,
                                     plan.keep),
                   report);
  });
  for (Part& part : scene.parts) {
    part.is_certified = part.is_certified || plan.keep.error;
    part.is_exact = part.is_exact || part.is_certified || plan.keep.exact_positions;
  }
  const Grid_need need{0, plan.keep.intersections != Intersections::allowed};
  snap_to_grids(scene, {std::vector(scene.parts.size(), need), budget.grid});
  report.faces_out = scene.faces();
  log.note("repair", report.faces_out);
  return report;
}

}  // namespace whittle::internal
