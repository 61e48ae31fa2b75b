// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include <set>
#include <utility>

#include "cli/certificate.h"
#include "cli/file_job.h"
#include "cli/terminal.h"
#include "whittle/measure.h"

namespace whittle::cli {
namespace {

namespace fs = std::filesystem;

class Lods_command {
 public:
  explicit Lods_command(CLI::App& app) {
    app.add_option("IN", input_, "The file to read, or a folder of them")->required();
    app.add_option("OUT", output_,
                   "A file name, which gets _lod0, _lod1, ...; or a folder for a folder")
        ->required();
    add_flags(app, internal::lods_command, request_);
    request_.writing.compression = Compression::as_input;
  }

  Result run() {
    check_request(request_);
    request_.simplify.progress = progress_bar();
    request_.complete_for_levels();
    if (fs::is_directory(input_)) return run_folder();
    if (!request_.format.empty())
      throw Option_error("--format is for a folder; a file's format is its extension");
    std::optional<Outputs> outputs;
    Result result = run_file(input_, output_, outputs);
    result.warn(outputs->commit());
    return result;
  }

 private:
  /// It starts `outputs` once it has something to write, unless that is done.
  Result run_file(const fs::path& input, const fs::path& output,
                  std::optional<Outputs>& outputs) const {
    check_output(output, request_.writing);
    const std::string extension = CLI::detail::to_lower(output.extension().string());
    if (request_.single_file && extension != ".glb" && extension != ".gltf")
      throw Option_error("--single-file needs a .glb or .gltf output");
    Result result;
    Lap_timer timer;
    Scene scene = read_scene(input, read_options_of(request_, output));
    declare_frame(scene, request_.frame);
    const double read_seconds = timer.lap();
    round_for_output(scene, output, request_.writing);
    result.warn(scene.warnings());
    prepare_scene(scene, request_, output);
    const std::vector<Level> levels =
        naming_input(input.string(), [&] { return make_lods(scene, request_); });
    const double simplify_seconds = timer.lap();

    if (levels.empty()) throw Error("cancelled");
    Output_batch& batch = (outputs ? *outputs : outputs.emplace()).batch();
    // Only a name that the user gave may be the input's.
    if (!request_.single_file) batch.protect(input);
    if (request_.single_file) batch.write_lods(levels, output, request_.writing);
    Json list = Json::array();
    Json stages = Json::array();
    std::vector<const Scene*> panels{&scene};
    Stop_reason reason = Stop_reason::target_reached;
    for (const Level& level : levels) {
      const fs::path path = request_.single_file ? output : level_path(output, list.size());
      if (!request_.single_file) batch.write_scene(level.scene, path, request_.writing);
      for (const std::string& warning : level.report.warnings)
        result.warn({input.string() + ": " + warning});
      if (level.report.stop_reason != Stop_reason::target_reached)
        reason = level.report.stop_reason;
      list.push_back({{"path", path.string()},
                      {"faces", level.report.faces_out},
                      {"stop_reason", to_string(level.report.stop_reason)},
                      {"rms_units", level.rms},
                      {"max_units", level.max},
                      {"viewing_distance", level.viewing_distance},
                      {"screen_coverage", level.screen_coverage},
                      {"stages", stages_as_json(level.report.stages)}});
      for (const Json& stage : list.back()["stages"]) stages.push_back(stage);
      if (request_.explain) {
        list.back()["plan"] = level.report.plan;
        result.text += fmt::format("Level {}:\n{}", list.size() - 1, plan_as_text(level.report));
      }
      if (level.maps_from_previous) {
        const fs::path map = map_path(output, list.size() - 1);
        batch.write_maps(panels.back()->mesh(), level.scene.mesh(), *level.maps_from_previous, map);
        list.back()["map"] = map.string();
      }
      result.text +=
          fmt::format("{}: {} faces, error {:.3g} (rms {:.3g}), under a pixel from {:.3g} away\n",
                      printable(path.string()), level.report.faces_out, level.max, level.rms,
                      level.viewing_distance);
      describe_certificate(level.report, list.back(), result.text);
      panels.push_back(&level.scene);
    }
    if (request_.view) batch.set_view(*request_.view);
    if (!request_.picture.empty()) batch.write_picture(panels, request_.picture);
    result.json = {
        {"input", input.string()},
        {"faces_in", scene.faces()},
        {"stages", stages},
        {"faces_out", levels.back().report.faces_out},
        {"stop_reason", to_string(reason)},
        {"levels", list},
        {"seconds",
         {{"read", read_seconds}, {"simplify", simplify_seconds}, {"write", timer.lap()}}}};
    return result;
  }

  /// For a folder of models, the maps lie in subfolders as the levels do.
  fs::path map_path(const fs::path& output, std::size_t level) const {
    const fs::path own =
        fs::is_directory(input_) ? output.lexically_relative(output_) : output.filename();
    const fs::path folder = fs::path(request_.map) / own.parent_path();
    std::error_code error;
    fs::create_directories(folder, error);
    if (error)
      throw Output_error(
          fmt::format("{}: cannot make this folder: {}", folder.string(), error.message()));
    return folder / level_path(own, level).filename().replace_extension("map.ply");
  }

  std::vector<fs::path> models_in_folder() const {
    std::vector<fs::path> models;
    for (auto entry = fs::recursive_directory_iterator(
             input_, fs::directory_options::skip_permission_denied);
         entry != fs::recursive_directory_iterator(); ++entry) {
      std::error_code ignored;
      if (fs::equivalent(entry->path(), output_, ignored)) entry.disable_recursion_pending();
      if (entry->is_regular_file(ignored) && is_mesh_file(entry->path()))
        models.push_back(entry->path());
    }
    if (models.empty()) throw Input_error(input_ + ": the folder holds no model");
    std::sort(models.begin(), models.end());
    return models;
  }

  Result run_folder() const {
    if (!request_.picture.empty()) throw Option_error("--picture takes one model, not a folder");
    Result all;
    all.json["models"] = Json::array();
    std::set<fs::path> taken;
    const std::vector<fs::path> models = models_in_folder();
    std::optional<Outputs> outputs(std::in_place);
    for (const fs::path& model : models) outputs->batch().protect(model);
    for (const fs::path& model : models) {
      fs::path output = fs::path(output_) / model.lexically_relative(input_);
      if (request_.single_file || !request_.format.empty())
        output.replace_extension(request_.format.empty() ? "glb" : request_.format);
      if (const std::string own = CLI::detail::to_lower(output.extension().string());
          own == ".step" || own == ".stp")
        output.replace_extension("glb");
      // Two models may differ only in their extension.
      while (!taken.insert(output).second)
        output.replace_filename(output.stem().string() + "_" +
                                model.extension().string().substr(1) + output.extension().string());
      fs::create_directories(output.parent_path());
      try {
        const Result one = run_file(model, output, outputs);
        all.json["models"].push_back(one.json);
        all.text += one.text;
        all.warn(one.warnings);
      } catch (const Input_error& error) {
        all.errors.emplace_back(error.what());
      }
    }
    all.warn(outputs->commit());
    return all;
  }

  std::string input_;
  std::string output_;
  internal::Request request_;
};

}  // namespace

Command add_lods(CLI::App& app) {
  CLI::App* command = app.add_subcommand("lods", "Make a chain of levels of detail");
  command->footer("Example: whittle lods chair.glb levels.glb --ratios 1,0.3,0.1 --single-file");
  return {command, [job = std::make_shared<Lods_command>(*command)] { return job->run(); }};
}

}  // namespace whittle::cli
