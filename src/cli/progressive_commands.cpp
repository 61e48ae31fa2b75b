// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/file_job.h"

namespace whittle::cli {

Command add_progressive(CLI::App& app) {
  CLI::App* command = app.add_subcommand("progressive", "Store a mesh as a base and vertex splits");
  command->footer(
      "A target sets the base mesh.\nExample: whittle progressive scan.ply scan.wpm --bits 16");
  const auto job = File_job::of(*command, internal::progressive_command);
  command->get_option("OUT")->description("The .wpm file to write");
  return {command, [job] {
            if (CLI::detail::to_lower(std::filesystem::path(job->output).extension().string()) !=
                ".wpm")
              throw Option_error(job->output + ": a progressive mesh is written as .wpm");
            std::optional<Progressive_mesh> mesh;
            job->writes = [&](Output_batch& batch) {
              batch.write_progressive(*mesh, job->output, job->request.progressive);
            };
            return job->run([&](Scene& scene, Result& /*result*/) {
              prepare_scene(scene, job->request, job->output);
              allow_for_rounding(scene, job->request.simplify, job->request.progressive);
              Report report;
              mesh = make_progressive(scene, job->request, &report);
              return report;
            });
          }};
}

Command add_extract(CLI::App& app) {
  CLI::App* command = app.add_subcommand("extract", "Take one level out of a progressive mesh");
  command->footer("Example: whittle extract scan.wpm scan.glb --faces 20000 --morph-to 5000");
  const auto job = File_job::of(*command, internal::extract_command);
  return {command, [job] {
            std::optional<Progressive_mesh> mesh;
            job->reads = [&] { return mesh.emplace(read_progressive(job->input)).scene(); };
            return job->run([&](Scene& scene, Result& /*result*/) {
              Report report;
              report.faces_in = mesh->full_faces();
              mesh->set_faces(job->request.simplify.faces.value_or(report.faces_in));
              report.faces_out = mesh->faces();
              scene =
                  job->request.morph_to ? mesh->geomorph(*job->request.morph_to) : mesh->scene();
              declare_frame(scene, job->request.frame);
              if (report.faces_out > job->request.simplify.faces.value_or(report.faces_in)) {
                report.stop_reason = Stop_reason::no_valid_collapse;
                report.warnings.push_back("the base mesh has " + std::to_string(report.faces_out) +
                                          " faces, and no level has fewer");
              }
              return report;
            });
          }};
}

}  // namespace whittle::cli
