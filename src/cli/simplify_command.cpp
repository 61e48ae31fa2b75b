// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/out_of_core_arguments.h"
#include "cli/ranks.h"
#include "cli/simplify_arguments.h"
#include "whittle/simplify.h"

namespace whittle::cli {

Command add_simplify(CLI::App& app) {
  CLI::App* command = app.add_subcommand("simplify", "Reduce a mesh to fewer faces");
  command->footer("Example: whittle simplify scan.ply light.ply --faces 20000");
  const auto job = std::make_shared<File_job>();
  const auto arguments = std::make_shared<Simplify_arguments>();
  job->write.compression = Compression::as_input;
  job->add_arguments(*command);
  job->rounds_first = job->measures = true;
  arguments->add_target(*command);
  arguments->add_method(*command);
  arguments->add_bake(*command, job->write);
  command->add_flag("--fill-textures", "Fill the texels that the model does not use")
      ->excludes("--bake")
      ->group(textures_group);
  const auto map_path = std::make_shared<std::string>();
  command
      ->add_option("--map", *map_path,
                   "Save where each vertex of the input lies on the result, and back")
      ->type_name("OUT.ply")
      ->excludes("--drop-parts")
      ->excludes("--bake")
      ->group(files_group);
  const auto large = std::make_shared<Out_of_core_options>();
  add_out_of_core_flags(*command, *large);
  return {
      command, [job, arguments, map_path, large, command] {
        Simplify_options options = arguments->options();
        options.maps = command->count("--map") > 0;
        check_options(options);
        if (options.maps &&
            CLI::detail::to_lower(std::filesystem::path(*map_path).extension().string()) != ".ply")
          throw Option_error(*map_path + ": maps are written as .ply");
        // It lasts until exit: mpirun kills all once one has failed, perhaps before the cause
        // is printed.
        static const Ranks ranks;
        large->team = ranks.team();
        large->write = job->write;
        job->read = arguments->read_options();
        job->threads = options.threads;
        Result silence;
        silence.silent = true;
        if (exceeds_memory(job->input, options, *large)) {
          for (const std::string flag : {"--bake", "--fill-textures", "--drop-parts",
                                         "--attribute-weight", "--unit", "--up", "--fuse"}) {
            if (command->count(flag) > 0)
              throw Option_error("the mesh does not fit in memory, and " + flag +
                                 " cannot work out of core");
          }
          const Result result = run_out_of_core(*job, options, *large);
          return ranks.team().rank == 0 ? result : silence;
        }
        if (ranks.team().rank != 0) return silence;
        Indexed_mesh input;
        std::optional<Surface_maps> maps;
        job->also_writes = [&](Output_batch& batch, const Scene& scene) {
          if (!maps) return;
          batch.protect(job->input);
          batch.write_maps(input, scene.mesh(), *maps, *map_path);
        };
        return job->run([&](Scene& scene, Result& result) {
          const std::size_t faces_in = scene.faces();
          if (command->count("--fill-textures") > 0) result.warn(fill_textures(scene).warnings);
          arguments->prepare(scene, job->output, result);
          if (options.maps) input = scene.mesh();
          Report report = arguments->run(scene, options, result);
          report.faces_in = faces_in;
          maps = std::exchange(report.maps, std::nullopt);
          return report;
        });
      }};
}

Command add_fill_texture(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("fill-texture", "Fill the texels that a model does not use");
  command->footer("Example: whittle fill-texture scan.obj filled.obj");
  const auto job = std::make_shared<File_job>();
  job->add_arguments(*command);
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
  struct Arguments : File_job {
    std::optional<Length> weld;
    std::optional<double> crease_degrees;
  };
  const auto arguments = std::make_shared<Arguments>();
  arguments->add_arguments(*command);
  add_weld(*command, arguments->weld);
  add_real(*command, "--normals", arguments->crease_degrees,
           "Make new normals, with creases above this angle")
      ->type_name("DEGREES");
  return {command, [arguments] {
            return arguments->run([&](Scene& scene, Result& /*result*/) {
              Report report;
              report.faces_in = scene.faces();
              report.warnings = weld(scene, arguments->weld);
              if (arguments->crease_degrees) compute_normals(scene, *arguments->crease_degrees);
              report.faces_out = scene.faces();
              return report;
            });
          }};
}

}  // namespace whittle::cli
