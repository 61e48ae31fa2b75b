// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/core.h>

#include "cli/simplify_arguments.h"
#include "cli/terminal.h"
#include "whittle/defeature.h"
#include "whittle/measure.h"
#include "whittle/simplify.h"

namespace whittle::cli {
namespace {

class Defeature_command {
 public:
  explicit Defeature_command(CLI::App& app) {
    job_.add_arguments(app);
    job_.rounds_first = true;
    app.get_option("OUT")->required(false);
    add_length(app, "--size", size_, "Features of a smaller diameter go");
    add_length(app, "--blends", options_.blends,
               "Fillets of a smaller radius and chamfers of a smaller width go");
    add_length(app, "--hole-size", options_.hole_size, "In place of --size, for holes");
    add_length(app, "--cavity-size", options_.cavity_size, "The same, for cavities");
    add_length(app, "--bump-size", options_.bump_size, "The same, for bumps");
    add_list(
        app, "--only",
        [this](const std::string& kind) {
          only_.push_back(parse_choice<bool*>(kind, "--only",
                                              {{"holes", &options_.holes},
                                               {"bumps", &options_.bumps},
                                               {"cavities", &options_.cavities}}));
        },
        "The kinds that go")
        ->type_name("holes,bumps,cavities");
    add_length(app, "--max-depth", options_.max_depth, "Deeper holes and cavities stay");
    add_length(app, "--max-height", options_.max_height, "Higher bumps stay");
    add_list(
        app, "--keep",
        [this](const std::string& id) { options_.keep.push_back(parse_count(id, "--keep")); },
        "Features that stay")
        ->type_name("ID,ID");
    add_list(
        app, "--remove",
        [this](const std::string& id) { options_.remove.push_back(parse_count(id, "--remove")); },
        "Features that go, whatever their size")
        ->type_name("ID,ID");
    add_length(app, "--planar-tolerance", options_.planar_tolerance,
               "What counts as flat or straight (default: the file's rounding)");
    app.add_flag("!--no-retriangulate", options_.retriangulate,
                 "Leave planar faces in the triangles that they have");
    app.add_flag("--list", lists_, "Print the features, and write no OUT");
    app.add_option("--picture", picture_, "Draw the features (red ones go), and the result")
        ->type_name("OUT.png");
    add_view(app, job_.view);
    app.add_option("--colored", colored_, "Write the input with its features in colour")
        ->type_name("OUT.ply");
    const std::size_t own = app.get_options().size();
    simplify_.add_target(app);
    simplify_.add_method(app);
    const std::vector<CLI::Option*> all = app.get_options();
    std::copy_if(all.begin() + static_cast<std::ptrdiff_t>(own), all.end(),
                 std::back_inserter(method_flags_), [](const CLI::Option* flag) {
                   return flag->get_name() != "--threads" && flag->get_name() != "--weld" &&
                          flag->get_name() != "--drop-parts";
                 });
  }

  Result run() {
    if (!size_ && !options_.blends && !options_.hole_size && !options_.cavity_size &&
        !options_.bump_size)
      throw Option_error("--size is required, unless --blends or the size of one kind is given");
    options_.size = size_.value_or(Length::units(0));
    if (!only_.empty()) options_.holes = options_.bumps = options_.cavities = false;
    for (bool* kind : only_) *kind = true;
    const Simplify_options then = simplify_.options();
    options_.threads = then.threads;
    job_.read = simplify_.read_options();
    options_.weld = then.weld;
    options_.progress = then.progress;
    const bool simplifies = std::any_of(method_flags_.begin(), method_flags_.end(),
                                        [](const CLI::Option* flag) { return flag->count() > 0; });
    if (simplifies) check_options(then);
    if (simplifies && lists_)
      throw Option_error("--list changes nothing, so it cannot go on to simplify");
    if (!colored_.empty()) check_output(colored_);
    job_.also_writes = [this](Output_batch& batch, const Scene& scene) {
      batch.protect(job_.input);
      if (!picture_.empty()) batch.write_picture({&*marked_, &scene}, labels_, picture_);
      if (!colored_.empty()) batch.write_scene(*marked_, colored_);
    };
    const auto change = [&](Scene& scene, Result& result) {
      return apply(scene, simplifies ? &then : nullptr, result);
    };
    if (!lists_ && job_.output.empty())
      throw Option_error("OUT is required, unless --list is given");
    if (!lists_) return job_.run(change);
    Result result;
    Scene scene = job_.read_input();
    result.warn(scene.warnings());
    result.warn(change(scene, result).warnings);
    Outputs outputs;
    outputs.batch().protect(scene);
    if (job_.view) outputs.batch().set_view(*job_.view);
    job_.also_writes(outputs.batch(), scene);
    result.warn(outputs.commit());
    return result;
  }

 private:
  Report apply(Scene& scene, const Simplify_options* then, Result& result) {
    simplify_.prepare(scene, job_.output, result);
    if (!picture_.empty() || !colored_.empty())
      marked_ = Scene(colored_by_feature(scene, options_));
    Defeature_report report = defeature(scene, options_);
    describe(report.features, result);
    for (const Feature& feature : report.features)
      labels_.push_back({feature.center, std::to_string(feature.id)});
    if (then != nullptr) {
      const Report later = simplify_.run(scene, *then, result);
      report.faces_out = later.faces_out;
      report.stop_reason = later.stop_reason;
      report.warnings.insert(report.warnings.end(), later.warnings.begin(), later.warnings.end());
    }
    return static_cast<const Report&>(report);
  }

  void describe(const std::vector<Feature>& features, Result& result) const {
    Json& list = result.json["features"] = Json::array();
    if (lists_)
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
      if (lists_)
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
                               lists_ ? "would go" : "removed");
  }

  File_job job_;
  Defeature_options options_;
  std::optional<Length> size_;
  std::vector<bool*> only_;
  bool lists_ = false;
  std::string picture_;
  std::string colored_;
  std::optional<Scene> marked_;
  std::vector<Picture_label> labels_;
  Simplify_arguments simplify_;
  std::vector<const CLI::Option*> method_flags_;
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
