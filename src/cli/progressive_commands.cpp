// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/simplify_arguments.h"
#include "whittle/progressive.h"

namespace whittle::cli {

Command add_progressive(CLI::App& app) {
  CLI::App* command = app.add_subcommand("progressive", "Store a mesh as a base and vertex splits");
  command->footer(
      "A target sets the base mesh.\nExample: whittle progressive scan.ply scan.wpm --bits 16");
  struct Arguments : File_job {
    Simplify_arguments simplify;
    Progressive_file_options file;
  };
  const auto arguments = std::make_shared<Arguments>();
  command->add_option("IN", arguments->input, "The file to read")->required();
  command->add_option("OUT", arguments->output, "The .wpm file to write")->required();
  add_count(*command, "--bits", arguments->file.position_bits,
            "Round positions to this many bits (default: lossless)");
  add_frame(*command, arguments->frame);
  arguments->simplify.add_target(*command);
  arguments->simplify.add_method(*command);
  return {command, [arguments] {
            if (CLI::detail::to_lower(
                    std::filesystem::path(arguments->output).extension().string()) != ".wpm")
              throw Option_error(arguments->output + ": a progressive mesh is written as .wpm");
            std::optional<Progressive_mesh> mesh;
            arguments->writes = [&](Output_batch& batch) {
              batch.write_progressive(*mesh, arguments->output, arguments->file);
            };
            return arguments->run([&](Scene& scene, Result& result) {
              arguments->simplify.prepare(scene, arguments->output, result);
              allow_for_rounding(scene, arguments->simplify.options(), arguments->file);
              Report report;
              mesh = make_progressive(scene, arguments->simplify.options(), &report);
              return report;
            });
          }};
}

Command add_extract(CLI::App& app) {
  CLI::App* command = app.add_subcommand("extract", "Take one level out of a progressive mesh");
  command->footer("Example: whittle extract scan.wpm scan.glb --faces 20000 --morph-to 5000");
  struct Arguments : File_job {
    std::optional<std::size_t> faces;
    std::optional<std::size_t> morph_to;
  };
  const auto arguments = std::make_shared<Arguments>();
  arguments->add_arguments(*command);
  add_count(*command, "--faces", arguments->faces, "At most this many faces (default: all)");
  add_count(*command, "--morph-to", arguments->morph_to,
            "Add a morph target that leads to this coarser level");
  return {command, [arguments] {
            std::optional<Progressive_mesh> mesh;
            arguments->reads = [&] {
              return mesh.emplace(read_progressive(arguments->input)).scene();
            };
            return arguments->run([&](Scene& scene, Result& /*result*/) {
              Report report;
              report.faces_in = mesh->full_faces();
              mesh->set_faces(arguments->faces.value_or(report.faces_in));
              report.faces_out = mesh->faces();
              scene = arguments->morph_to ? mesh->geomorph(*arguments->morph_to) : mesh->scene();
              declare_frame(scene, arguments->frame);
              if (report.faces_out > arguments->faces.value_or(report.faces_in)) {
                report.stop_reason = Stop_reason::no_valid_collapse;
                report.warnings.push_back("the base mesh has " + std::to_string(report.faces_out) +
                                          " faces, and no level has fewer");
              }
              return report;
            });
          }};
}

}  // namespace whittle::cli
