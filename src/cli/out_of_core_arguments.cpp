// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/out_of_core_arguments.h"

#include <fmt/core.h>

#include "cli/terminal.h"

namespace whittle::cli {
namespace {

std::uint64_t parse_bytes(const std::string& text) {
  const std::size_t unit =
      text.empty() ? std::string::npos : std::string_view("KMGTkmgt").find(text.back());
  const double bytes = unit == std::string::npos
                           ? 0
                           : std::ldexp(parse_real(text.substr(0, text.size() - 1), "--memory"),
                                        10 * static_cast<int>(unit % 4 + 1));
  if (bytes < 1 || bytes > 1e18)
    throw Option_error("--memory takes a size such as 512M or 1.5G, not '" + text + "'");
  return static_cast<std::uint64_t>(bytes);
}

}  // namespace

void add_out_of_core_flags(CLI::App& app, Out_of_core_options& options) {
  const std::string group = "Large meshes";
  app.add_option_function<std::string>(
         "--memory", [&options](const std::string& text) { options.memory = parse_bytes(text); },
         "Stay under this, as in 1G (default: 3/4 of what there is)")
      ->type_name("SIZE")
      ->group(group);
  app.add_option_function<std::string>(
         "--scratch", [&options](const std::string& text) { options.scratch = text; },
         "Where tiles go (default: beside OUT)")
      ->type_name("FOLDER")
      ->group(group);
}

Result run_out_of_core(const File_job& job, Simplify_options options,
                       const Out_of_core_options& out_of_core) {
  // Until the result is written, a signal ends the run at once and leaves the tiles to resume from.
  options.progress = [bar = out_of_core.team.rank == 0 ? options.progress : nullptr](double share) {
    if (share >= 1) ignore_signals();
    return !bar || bar(share);
  };
  const Report report = simplify_out_of_core(job.input, job.output, options, out_of_core);
  Result result;
  for (const std::string& warning : report.warnings)
    result.warnings.push_back(job.input + ": " + warning);
  result.json = {{"faces_in", report.faces_in},
                 {"faces_out", report.faces_out},
                 {"stop_reason", to_string(report.stop_reason)},
                 {"estimated_error", report.estimated_error},
                 {"out_of_core", true},
                 {"seconds", {{"simplify", report.seconds}}}};
  result.text = fmt::format("{}: {} -> {} faces in {:.2f} s, out of core\n", printable(job.output),
                            report.faces_in, report.faces_out, report.seconds);
  return result;
}

}  // namespace whittle::cli
