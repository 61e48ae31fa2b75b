// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "api/requests.h"
#include "cli/flags.h"
#include "cli/ranks.h"
#include "cli/terminal.h"

namespace whittle::cli {

Command add_tileset(CLI::App& app) {
  struct Arguments {
    std::string input;
    std::string folder;
    internal::Request request;
  };
  const auto given = std::make_shared<Arguments>();
  CLI::App* command = app.add_subcommand("tileset", "Write a model of any size as 3D Tiles");
  command->footer("Example: whittle tileset survey.obj site --up z --compress meshopt");
  command->add_option("IN", given->input, "The file to read, or a folder of blocks")->required();
  command->add_option("FOLDER", given->folder, "Where tileset.json and its tiles go")->required();
  add_flags(*command, internal::tileset_command, given->request);
  return {command, [given] {
            const Team& team = team_of_this_run();
            given->request.simplify.progress = resumable_progress_bar(team.rank == 0);
            const Tileset_report report =
                write_tileset(given->input, given->folder, given->request, team);
            Result result;
            for (const std::string& warning : report.warnings)
              result.warnings.push_back(given->input + ": " + warning);
            result.json = {{"faces_in", report.faces},
                           {"tiles", report.tiles},
                           {"leaves", report.leaves},
                           {"levels", report.levels},
                           {"bytes", report.bytes},
                           {"geometric_error", report.geometric_error},
                           {"seconds", {{"simplify", report.seconds}}}};
            result.text = fmt::format(
                "{}: {} faces -> {} tiles on {} levels, {:.1f} MB, in {:.2f} s\n",
                printable((std::filesystem::path(given->folder) / "tileset.json").string()),
                report.faces, report.tiles, report.levels, static_cast<double>(report.bytes) / 1e6,
                report.seconds);
            result.silent = team.rank != 0;
            return result;
          }};
}

}  // namespace whittle::cli
