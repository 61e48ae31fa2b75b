// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/certificate.h"

#include <fmt/format.h>

namespace whittle::internal {
namespace {

/// Covers the rounding of turning a mesh's bound into the world's.
constexpr double certificate_margin = 1 + 5e-7;

bool has_more_than_shape(const Reduction& mesh) {
  const std::vector<Attribute>& attributes = mesh.input->attributes;
  return !mesh.input->face_groups.empty() || mesh.motion ||
         std::any_of(attributes.begin(), attributes.end(), [](const Attribute& attribute) {
           return attribute.kind != Attribute_kind::normal &&
                  attribute.kind != Attribute_kind::tangent;
         });
}

}  // namespace

Certifier::Certifier(const Scene_data* scene, const Plan& plan, const Error_budget& budget)
    : basis_{{"input"}}, earlier_error_(budget.earlier) {
  basis_.is_two_sided = plan.find<stage::Free_topology>() == nullptr;
  if (!basis_.is_two_sided)
    caveats_.emplace_back(
        "with free topology, the certified error bounds how far the result lies from the input, "
        "and what is gone of the input may lie farther from the result");
  if (scene == nullptr) return;
  grows_ = std::any_of(scene->parts.begin(), scene->parts.end(),
                       [](const Part& part) { return part.animated_scale > 0; });
  if (scene->defeatured) {
    basis_.measured_from = {"defeatured_part"};
    caveats_.emplace_back(
        "the certified error is measured from the defeatured part, not from the input");
  } else if (budget.tessellation) {
    basis_.measured_from = {"exact_part"};
    basis_.measured = *budget.tessellation;
  } else if (scene->tessellation) {
    basis_.measured_from = {"tessellation"};
    caveats_.push_back(fmt::format(
        "the certified error is measured from the STEP file's triangles, which lie up to {:.3g} "
        "from its faces; that is too much of the error to count it from the exact part",
        *scene->tessellation));
  }
  if (scene->has_dropped_parts) {
    basis_.measured_from.emplace_back("parts_not_dropped");
    caveats_.emplace_back("the certified error is measured from the parts that were not dropped");
  }
  if (scene->has_dropped_hidden) {
    basis_.measured_from.emplace_back("parts_not_hidden");
    caveats_.emplace_back("the certified error is measured from the parts that are not hidden");
  }
}

void Certifier::write(double error, Certificate certificate, Report& report) const {
  report.certified_error = error;
  certificate.proved = std::max(0.0, error - certificate.measured);
  if (grows_) certificate.poses.emplace_back("each node at the largest scale of its animations");
  report.certificate = std::move(certificate);
  report.warnings.insert(report.warnings.end(), caveats_.begin(), caveats_.end());
}

void Certifier::certify(double moved, Report& report) const {
  Certificate certificate = basis_;
  certificate.holds_outlines = true;
  write(moved, std::move(certificate), report);
}

/// Of the meshes that have an attribute, the one that comes nearest to its limit counts.
void Certifier::add_attribute_errors(const Task& task, const Reduction& mesh,
                                     Certificate& to) const {
  if (!mesh.held || !task.plan.keep.error) return;
  const double scale = task.goal.scale_of(mesh);
  for (const Held_likeness::Gap& gap : mesh.held->gaps) {
    const double unit = gap.is_slide ? gap.unit : gap.unit * scale;
    const Attribute_error own{gap.attribute, (gap.length * scale + earlier_error_) / unit,
                              task.plan.keep.error->in_units(task.goal.box.diagonal()) / unit};
    const auto known =
        std::find_if(to.attribute_errors.begin(), to.attribute_errors.end(),
                     [&](const Attribute_error& other) { return other.name == own.name; });
    if (known == to.attribute_errors.end()) {
      to.attribute_errors.push_back(own);
    } else if (own.error * known->allowed > known->error * own.allowed) {
      *known = own;
    }
  }
}

void Certifier::certify(const Task& task, Report& report) const {
  Certificate certificate = basis_;
  certificate.holds_outlines = true;
  double largest = 0;
  bool holds_shape_alone = false;
  for (const Reduction& mesh : task.meshes) {
    if (!mesh.bound) return;
    largest = std::max(largest, certificate_margin * *mesh.bound * task.goal.scale_of(mesh));
    if (mesh.output.mesh.triangles.empty()) continue;
    certificate.holds_outlines = certificate.holds_outlines && mesh.held && mesh.held->outlines;
    holds_shape_alone = holds_shape_alone || (!mesh.held && has_more_than_shape(mesh));
    add_attribute_errors(task, mesh, certificate);
    if (!mesh.held || !mesh.motion) continue;
    for (const std::string& pose : mesh.motion->names()) {
      if (std::count(certificate.poses.begin(), certificate.poses.end(), pose) == 0)
        certificate.poses.push_back(pose);
    }
  }
  // The proofs are made in doubles, and `tolerances_for` has left room for their rounding.
  const Box& box = task.goal.box;
  const double sum = largest + task.goal.used_error;
  const double limit =
      task.plan.keep.error ? task.plan.keep.error->in_units(box.diagonal()) : infinity;
  const double rounding = 1e-13 * (length(box.center()) + box.diagonal());
  write(std::max(sum, std::min(sum + rounding, limit)), std::move(certificate), report);
  if (holds_shape_alone)
    report.warnings.emplace_back(
        "the certified error is that of the shape in its default pose; only edge collapse under "
        "--error also holds outlines, attributes and other poses");
}

}  // namespace whittle::internal
