// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/core.h>

#include <set>
#include <utility>

#include "cli/simplify_arguments.h"
#include "cli/terminal.h"
#include "whittle/lods.h"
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
    add_list(
        app, "--ratios",
        [this](const std::string& x) { options_.ratios.push_back(parse_share(x, "--ratios")); },
        "Shares of the faces")
        ->type_name("R,R");
    add_list(
        app, "--faces",
        [this](const std::string& n) { options_.faces.push_back(parse_count(n, "--faces")); },
        "Face counts")
        ->type_name("N,N");
    add_list(
        app, "--densities",
        [this](const std::string& x) {
          options_.densities.push_back(parse_real(x, "--densities"));
        },
        "Faces a square metre")
        ->type_name("D,D");
    add_list(
        app, "--errors",
        [this](const std::string& x) { options_.errors.push_back(parse_length(x, "--errors")); },
        "A certified error for each level, alone or with its count")
        ->type_name("E,E");
    write_.compression = Compression::as_input;
    add_file_forms(app, frame_, write_);
    app.add_flag("--single-file", single_file_, "Write one glTF or GLB with MSFT_lod");
    app.add_flag("--fill-textures", options_.fill_textures,
                 "Fill the texels that the model does not use")
        ->group(textures_group);
    app.add_flag("--ascii", write_.ascii, "Write PLY or STL as text")->group(files_group);
    app.add_option("--format", format_,
                   "For a folder: the extension to write (default: each file's own)")
        ->type_name("EXT");
    app.add_option("--picture", picture_, "Draw the original and the levels side by side")
        ->type_name("OUT.png");
    add_view(app, view_);
    add_count(app, "--screen-height", options_.screen_height,
              "Pixels, for viewing distances (default: 1080)");
    add_real(app, "--field-of-view", options_.field_of_view_degrees,
             "Vertical degrees, for viewing distances (default: 60)");
    simplify_.add_method(app);
    simplify_.add_bake(app, write_);
  }

  Result run() {
    options_.method = simplify_.options();
    options_.bake = simplify_.bake();
    options_.meters_per_unit = frame_.meters_per_unit.value_or(1);
    // Levels share their textures, unless each has its own.
    write_.embed_images = options_.bake || single_file_;
    if (fs::is_directory(input_)) return run_folder();
    if (!format_.empty())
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
    check_output(output, write_);
    const std::string extension = CLI::detail::to_lower(output.extension().string());
    if (single_file_ && extension != ".glb" && extension != ".gltf")
      throw Option_error("--single-file needs a .glb or .gltf output");
    Result result;
    Lap_timer timer;
    Scene scene = read_scene(input, simplify_.read_options());
    declare_frame(scene, frame_);
    const double read_seconds = timer.lap();
    round_for_output(scene, output, write_);
    result.warn(scene.warnings());
    simplify_.prepare(scene, output, result);
    const std::vector<Level> levels =
        naming_input(input.string(), [&] { return make_lods(scene, options_); });
    const double simplify_seconds = timer.lap();

    if (levels.empty()) throw Error("cancelled");
    Output_batch& batch = (outputs ? *outputs : outputs.emplace()).batch();
    // Only a name that the user gave may be the input's.
    if (!single_file_) batch.protect(input);
    if (single_file_) batch.write_lods(levels, output, write_);
    Json list = Json::array();
    std::vector<const Scene*> panels{&scene};
    Stop_reason reason = Stop_reason::target_reached;
    for (const Level& level : levels) {
      const fs::path path = single_file_ ? output : level_path(output, list.size());
      if (!single_file_) batch.write_scene(level.scene, path, write_);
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
                      {"screen_coverage", level.screen_coverage}});
      if (level.report.certified_error)
        list.back()["certified_error"] = *level.report.certified_error;
      result.text +=
          fmt::format("{}: {} faces, error {:.3g} (rms {:.3g}), under a pixel from {:.3g} away\n",
                      printable(path.string()), level.report.faces_out, level.max, level.rms,
                      level.viewing_distance);
      panels.push_back(&level.scene);
    }
    if (view_) batch.set_view(*view_);
    if (!picture_.empty()) batch.write_picture(panels, picture_);
    result.json = {
        {"input", input.string()},
        {"faces_in", scene.faces()},
        {"faces_out", levels.back().report.faces_out},
        {"stop_reason", to_string(reason)},
        {"levels", list},
        {"seconds",
         {{"read", read_seconds}, {"simplify", simplify_seconds}, {"write", timer.lap()}}}};
    return result;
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
    if (!picture_.empty()) throw Option_error("--picture takes one model, not a folder");
    Result all;
    all.json["models"] = Json::array();
    std::set<fs::path> taken;
    const std::vector<fs::path> models = models_in_folder();
    std::optional<Outputs> outputs(std::in_place);
    for (const fs::path& model : models) outputs->batch().protect(model);
    for (const fs::path& model : models) {
      fs::path output = fs::path(output_) / model.lexically_relative(input_);
      if (single_file_ || !format_.empty())
        output.replace_extension(format_.empty() ? "glb" : format_);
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
  std::string format_;
  std::string picture_;
  std::optional<Position> view_;
  bool single_file_ = false;
  Declared_frame frame_;
  Write_options write_;
  Lod_options options_;
  Simplify_arguments simplify_;
};

}  // namespace

Command add_lods(CLI::App& app) {
  CLI::App* command = app.add_subcommand("lods", "Make a chain of levels of detail");
  command->footer("Example: whittle lods chair.glb levels.glb --ratios 1,0.3,0.1 --single-file");
  return {command, [job = std::make_shared<Lods_command>(*command)] { return job->run(); }};
}

}  // namespace whittle::cli
