// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "cli/file_job.h"
#include "cli/terminal.h"
#include "whittle/measure.h"

namespace whittle::cli {
namespace {

class Defeature_command {
 public:
  explicit Defeature_command(CLI::App& app)
      : job_(File_job::of(app, internal::defeature_command)), request_(job_->request) {
    job_->rounds_first = true;
    app.get_option("OUT")->required(false);
  }

  Result run() {
    const Defeature_options options = defeature_options_of(request_);
    const bool simplifies = has_flag_of_a_method();
    simplifies ? check_with_target(request_) : check_request(request_);
    if (simplifies && request_.list)
      throw Option_error("--list changes nothing, so it cannot go on to simplify");
    if (!request_.colored.empty()) check_output(request_.colored);
    job_->also_writes = [this](Output_batch& batch, const Scene& scene) {
      batch.protect(job_->input);
      if (!request_.picture.empty())
        batch.write_picture({&*marked_, &scene}, labels_, request_.picture);
      if (!request_.colored.empty()) batch.write_scene(*marked_, request_.colored);
    };
    const auto change = [&](Scene& scene, Result& result) {
      return apply(scene, options, simplifies, result);
    };
    if (!request_.list && job_->output.empty())
      throw Option_error("OUT is required, unless --list is given");
    if (!request_.list) return job_->run(change);
    Result result;
    Scene scene = job_->read_input();
    result.warn(scene.warnings());
    result.warn(change(scene, result).warnings);
    Outputs outputs;
    outputs.batch().protect(scene);
    if (request_.view) outputs.batch().set_view(*request_.view);
    job_->also_writes(outputs.batch(), scene);
    result.warn(outputs.commit());
    return result;
  }

 private:
  /// Those are the options that Python's `simplify` has, and its `defeature` lacks.
  bool has_flag_of_a_method() const {
    const std::vector<internal::Option> options = internal::option_table(request_);
    return std::any_of(options.begin(), options.end(), [&](const internal::Option& option) {
      return (option.jobs & (internal::simplify_call | internal::defeature_call)) ==
                 internal::simplify_call &&
             request_.given.count(option.name) > 0;
    });
  }

  Report apply(Scene& scene, const Defeature_options& options, bool simplifies, Result& result) {
    prepare_scene(scene, request_, job_->output);
    result.warn(drop_parts_first(scene, request_));
    if (!request_.picture.empty() || !request_.colored.empty())
      marked_ = Scene(colored_by_feature(scene, options));
    Defeature_report report = defeature(scene, options);
    describe(report.features, result);
    for (const Feature& feature : report.features)
      labels_.push_back({feature.center, std::to_string(feature.id)});
    if (simplifies) {
      const Report later = simplify(scene, request_);
      describe_reduction(later, request_, result);
      report.faces_out = later.faces_out;
      report.stop_reason = later.stop_reason;
      report.warnings.insert(report.warnings.end(), later.warnings.begin(), later.warnings.end());
      report.stages.insert(report.stages.end(), later.stages.begin(), later.stages.end());
    }
    return static_cast<const Report&>(report);
  }

  void describe(const std::vector<Feature>& features, Result& result) const {
    Json& list = result.json["features"] = Json::array();
    if (request_.list)
      result.text = fmt::format("{:>5} {:7}{:>33}{:>11}{:>11}{:>9}{:>19}\n", "id", "kind", "centre",
                                "diameter", "depth", "bore", "its axis");
    for (const Feature& f : features) {
      list.push_back({{"id", f.id},
                      {"kind", to_string(f.kind)},
                      {"center", f.center},
                      {"diameter", f.diameter},
                      {"depth", f.depth},
                      {"removed", f.removed},
                      {"reason", f.reason},
                      {"healing", to_string(f.healing)}});
      if (f.bore)
        list.back()["bore"] = {
            {"diameter", f.bore->diameter}, {"center", f.bore->center}, {"axis", f.bore->axis}};
      // What rounding left of a zero would print as a long number.
      const auto tidy = [&f](double x) { return std::abs(x) < 1e-9 * f.diameter ? 0 : x; };
      if (request_.list)
        result.text += fmt::format(
            "{:5} {:7}{:11.5g}{:11.5g}{:11.5g}{:11.5g}{:11.5g}{:28}  {}\n", f.id, to_string(f.kind),
            tidy(f.center[0]), tidy(f.center[1]), tidy(f.center[2]), f.diameter, f.depth,
            f.bore ? fmt::format("{:9.5g} {:6.2f}{:6.2f}{:6.2f}", f.bore->diameter, f.bore->axis[0],
                                 f.bore->axis[1], f.bore->axis[2])
                   : "",
            !f.removed                   ? "stays: " + f.reason
            : f.healing == Healing::none ? "goes"
                                         : fmt::format("goes, by {}", to_string(f.healing)));
    }
    const auto removed =
        std::count_if(features.begin(), features.end(), [](const Feature& f) { return f.removed; });
    result.json["features_removed"] = removed;
    result.text += fmt::format("{} of {} features {}\n", removed, features.size(),
                               request_.list ? "would go" : "removed");
  }

  std::shared_ptr<File_job> job_;
  internal::Request& request_;
  std::optional<Scene> marked_;
  std::vector<Picture_label> labels_;
};

}  // namespace

Command add_defeature(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("defeature", "Remove holes, bumps, cavities and blends by size");
  command->footer(
      "With a target, the result is then simplified.\nExample: whittle defeature part.stl "
      "plain.stl --size 6 --only holes");
  return {command, [job = std::make_shared<Defeature_command>(*command)] { return job->run(); }};
}

}  // namespace whittle::cli
