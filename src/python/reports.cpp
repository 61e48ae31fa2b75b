// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/reports.h"

#include <pybind11/stl.h>

#include "python/keywords.h"

namespace whittle::python {

using namespace py::literals;

namespace {

py::object fields_or_none(const std::optional<Certificate>& own) {
  if (!own) return py::none();
  py::list errors;
  for (const Attribute_error& attribute : own->attribute_errors)
    errors.append(py::make_tuple(text_of(attribute.name), attribute.error, attribute.allowed));
  return py::dict("measured_from"_a = own->measured_from, "proved"_a = own->proved,
                  "measured"_a = own->measured, "is_two_sided"_a = own->is_two_sided,
                  "holds_outlines"_a = own->holds_outlines, "poses"_a = own->poses,
                  "attribute_errors"_a = errors);
}

py::tuple point(const Position& p) { return py::make_tuple(p[0], p[1], p[2]); }

py::object fields_or_none(const std::optional<Solid_check>& check) {
  if (!check) return py::none();
  py::list faults;
  for (const Solid_fault& fault : check->faults)
    faults.append(py::make_tuple(to_string(fault.kind), point(fault.place)));
  return py::make_tuple(check->is_ready(), check->solids, faults);
}

}  // namespace

py::dict fields_of(const Report& report) {
  py::list merged;
  for (const Merged_face& face : report.merged_faces)
    merged.append(py::make_tuple(face.id, face.into));
  py::list warnings;
  for (const std::string& sentence : report.warnings) warnings.append(text_of(sentence));
  py::list plan;
  for (const std::string& sentence : report.plan) plan.append(text_of(sentence));
  py::list stages;
  for (const Stage_report& stage : report.stages)
    stages.append(py::make_tuple(stage.name, stage.faces, stage.seconds));
  return py::dict("faces_in"_a = report.faces_in, "faces_out"_a = report.faces_out,
                  "stop_reason"_a = to_string(report.stop_reason),
                  "estimated_error"_a = report.estimated_error,
                  "certified_error"_a = report.certified_error, "seconds"_a = report.seconds,
                  "warnings"_a = warnings, "looks_like_cad"_a = report.looks_like_cad,
                  "faces_under_min_angle"_a = report.faces_under_min_angle, "stages"_a = stages,
                  "plan"_a = plan, "certificate"_a = fields_or_none(report.certificate),
                  "solid_check"_a = fields_or_none(report.solid_check), "merged_faces"_a = merged);
}

py::dict fields_of(const Feature& feature) {
  py::object bore = py::none();
  if (feature.bore)
    bore = py::make_tuple(feature.bore->diameter, point(feature.bore->center),
                          point(feature.bore->axis));
  return py::dict(
      "id"_a = feature.id, "kind"_a = to_string(feature.kind), "center"_a = point(feature.center),
      "diameter"_a = feature.diameter, "depth"_a = feature.depth, "removed"_a = feature.removed,
      "reason"_a = feature.reason, "healing"_a = to_string(feature.healing), "bore"_a = bore);
}

py::dict fields_of(const Comparison& c) {
  return py::dict(
      "diagonal"_a = c.diagonal, "rms"_a = c.rms / c.diagonal, "max"_a = c.max / c.diagonal,
      "certified_interval"_a = std::pair(c.max / c.diagonal, c.certified_max / c.diagonal),
      "rms_units"_a = c.rms, "max_units"_a = c.max, "color_rms"_a = c.color_rms,
      "normal_rms"_a = c.normal_rms, "luminance_rms"_a = c.luminance_rms,
      "volumes"_a = std::pair(c.volumes[0], c.volumes[1]));
}

}  // namespace whittle::python
