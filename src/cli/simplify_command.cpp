// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "cli/file_job.h"
#include "cli/ranks.h"
#include "cli/terminal.h"

namespace whittle::cli {
namespace {

Result run_out_of_core(const File_job& job, const Team& team) {
  internal::Request request = job.request;
  request.simplify.progress = resumable_progress_bar(team.rank == 0);
  const Report report = simplify_out_of_core(job.input, job.output, request, team);
  Result result;
  for (const std::string& warning : report.warnings)
    result.warnings.push_back(job.input + ": " + warning);
  result.json = {{"faces_in", report.faces_in},
                 {"faces_out", report.faces_out},
                 {"stop_reason", to_string(report.stop_reason)},
                 {"out_of_core", true},
                 {"stages", stages_as_json(report.stages)},
                 {"seconds", {{"simplify", report.seconds}}}};
  describe_reduction(report, request, result);
  result.text += fmt::format("{}: {} -> {} faces in {:.2f} s, out of core\n", printable(job.output),
                             report.faces_in, report.faces_out, report.seconds);
  return result;
}

Result run_in_memory(File_job& job) {
  const internal::Request& request = job.request;
  Indexed_mesh input;
  std::optional<Surface_maps> maps;
  job.also_writes = [&](Output_batch& batch, const Scene& scene) {
    if (!maps) return;
    batch.protect(job.input);
    batch.write_maps(input, scene.mesh(), *maps, request.map);
  };
  return job.run([&](Scene& scene, Result& result) {
    prepare_scene(scene, request, job.output);
    if (request.wants_maps()) input = scene.mesh();
    Report report = simplify(scene, request);
    describe_reduction(report, request, result);
    maps = std::exchange(report.maps, std::nullopt);
    return report;
  });
}

}  // namespace

Command add_simplify(CLI::App& app) {
  CLI::App* command = app.add_subcommand("simplify", "Reduce a mesh to fewer faces");
  command->footer("Example: whittle simplify scan.ply light.ply --faces 20000");
  const auto job = File_job::of(*command, internal::simplify_command);
  job->request.writing.compression = Compression::as_input;
  job->rounds_first = job->measures = true;
  return {command, [job] {
            check_with_target(job->request);
            const std::filesystem::path map = job->request.map;
            if (job->request.given.count("map") > 0 &&
                CLI::detail::to_lower(map.extension().string()) != ".ply")
              throw Option_error(map.string() + ": maps are written as .ply");
            const Team& team = team_of_this_run();
            Result result;
            if (exceeds_memory(job->input, job->request, team)) {
              result = run_out_of_core(*job, team);
            } else if (team.rank == 0) {
              result = run_in_memory(*job);
            }
            result.silent = team.rank != 0;
            return result;
          }};
}

Command add_fill_texture(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("fill-texture", "Fill the texels that a model does not use");
  command->footer("Example: whittle fill-texture scan.obj filled.obj");
  const auto job = File_job::of(*command, internal::fill_texture_command);
  return {command, [job] {
            return job->run([](Scene& scene, Result& result) {
              const Fill_report filled = fill_textures(scene);
              result.json = {{"images_filled", filled.images}, {"texels_filled", filled.texels}};
              result.text = "filled " + std::to_string(filled.images) + " images\n";
              Report report;
              report.faces_in = report.faces_out = scene.faces();
              report.warnings = filled.warnings;
              return report;
            });
          }};
}

Command add_convert(CLI::App& app) {
  CLI::App* command = app.add_subcommand("convert", "Write a mesh in another format");
  command->footer("Example: whittle convert part.stl part.obj --normals 30");
  const auto job = File_job::of(*command, internal::convert_command);
  return {command, [job] {
            return job->run([&request = job->request](Scene& scene, Result& /*result*/) {
              Report report;
              report.faces_in = scene.faces();
              report.warnings = weld(scene, request.simplify.weld);
              if (request.crease_angle) compute_normals(scene, *request.crease_angle);
              report.faces_out = scene.faces();
              return report;
            });
          }};
}

}  // namespace whittle::cli
