// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/file_job.h"

#include <fmt/format.h>

#include "cli/certificate.h"
#include "cli/terminal.h"
#include "whittle/measure.h"

namespace whittle::cli {
Json stages_as_json(const std::vector<Stage_report>& stages) {
  Json list = Json::array();
  for (const Stage_report& stage : stages)
    list.push_back({{"name", stage.name}, {"faces", stage.faces}, {"seconds", stage.seconds}});
  return list;
}

Json to_json(const Solid_check& check) {
  Json faults = Json::array();
  for (const Solid_fault& fault : check.faults)
    faults.push_back({{"kind", to_string(fault.kind)}, {"place", fault.place}});
  return {{"ready", check.is_ready()}, {"solids", check.solids}, {"faults", faults}};
}

std::string plan_as_text(const Report& report) {
  std::string text;
  for (const std::string& sentence : report.plan) text += printable(sentence) + "\n";
  text += "These stages ran:\n";
  for (const Stage_report& stage : report.stages)
    text += fmt::format("  {:18}{:10} faces {:8.3f} s\n", stage.name, stage.faces, stage.seconds);
  return text;
}

void describe_reduction(const Report& report, const internal::Request& request, Result& result) {
  if (request.explain) {
    result.json["plan"] = report.plan;
    result.text += plan_as_text(report);
  }
  result.json["estimated_error"] = report.estimated_error;
  if (report.faces_under_min_angle)
    result.json["faces_under_min_angle"] = *report.faces_under_min_angle;
  if (report.solid_check) {
    result.json["solid_check"] = to_json(*report.solid_check);
    result.text += report.solid_check->in_words() + "\n";
  }
  for (const Merged_face& face : report.merged_faces)
    result.json["merged_faces"].push_back({{"id", face.id}, {"into", face.into}});
  if (!report.merged_faces.empty())
    result.text += fmt::format("{} narrow faces have joined their neighbours; --json lists them\n",
                               report.merged_faces.size());
  if (report.looks_like_cad) {
    result.json["hint"] =
        "this looks like a CAD part: --cad keeps its planes, sharp edges and bores";
    result.text += result.json["hint"].get<std::string>() + "\n";
  }
  describe_certificate(report, result.json, result.text);
}

std::shared_ptr<File_job> File_job::of(CLI::App& app, internal::Job job) {
  auto own = std::make_shared<File_job>();
  app.add_option("IN", own->input, "The file to read")->required();
  app.add_option("OUT", own->output, "The file to write; its extension names the format")
      ->required();
  add_flags(app, job, own->request);
  own->request.simplify.progress = progress_bar();
  return own;
}

Result File_job::run(const std::function<Report(Scene&, Result&)>& change) const {
  check_request(request);
  if (!writes) check_output(output, request.writing);
  Lap_timer timer;
  Result result;
  Scene scene = reads ? reads() : read_input();
  declare_frame(scene, request.frame);
  const double read_seconds = timer.lap();
  const auto probe =
      measures ? std::make_optional<Surface_probe>(scene, request.simplify.threads) : std::nullopt;
  auto staged = std::make_unique<Output_batch>();
  Output_batch& batch = *staged;
  batch.protect(scene);
  if (request.view) batch.set_view(*request.view);
  if (rounds_first) round_for_output(scene, output, request.writing);
  result.warn(scene.warnings());
  const Report report = naming_input(input, [&] { return change(scene, result); });
  for (const std::string& warning : report.warnings)
    result.warnings.push_back(input + ": " + warning);
  const double change_seconds = timer.lap();
  Outputs outputs(std::move(staged));
  if (writes) {
    writes(batch);
  } else {
    batch.write_scene(scene, output, request.writing);
  }
  if (also_writes) also_writes(batch, scene);
  result.warn(outputs.commit());
  const double write_seconds = timer.lap();

  Json json{{"faces_in", report.faces_in},
            {"faces_out", report.faces_out},
            {"stop_reason", to_string(report.stop_reason)}};
  json.update(result.json);
  if (!report.stages.empty()) json["stages"] = stages_as_json(report.stages);
  json["seconds"] = {
      {"read", read_seconds}, {"simplify", change_seconds}, {"write", write_seconds}};
  if (const auto distances = probe ? probe->distances_to(scene) : std::nullopt) {
    json["rms_units"] = distances->rms;
    json["max_units"] = distances->max;
    json["seconds"]["measure"] = timer.lap();
    result.text += fmt::format("error in the model's units, at samples: rms {:.3g}, max {:.3g}\n",
                               distances->rms, distances->max);
  }
  result.json = std::move(json);
  result.text += fmt::format("{}: {} -> {} faces in {:.2f} s\n", printable(output), report.faces_in,
                             report.faces_out, read_seconds + change_seconds + write_seconds);
  return result;
}

}  // namespace whittle::cli
