// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/out_of_core.h"

#include <fmt/core.h>
#include <boost/algorithm/string/join.hpp>

#include "api/requests.h"
#include "io/input_file.h"
#include "io/leftovers.h"
#include "scene/scene_data.h"
#include "support/memory_limit.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "tiles/tiled_run.h"
#include "whittle/output_batch.h"

namespace whittle {
namespace {

using namespace internal;
namespace fs = std::filesystem;

std::uint64_t memory_of(const Request& request, const Team& team) {
  if (team.rank >= team.size || team.on_this_machine == 0 || (team.size > 1 && !team.least))
    throw Option_error("a team needs a rank below its size, and a way to agree");
  const std::uint64_t own = request.memory.value_or(usable_memory() / team.on_this_machine);
  return team.size > 1 ? team.least(own) : own;
}

Request request_of(const Simplify_options& options, const Out_of_core_options& large) {
  Request request{options};
  request.memory = large.memory;
  request.scratch = large.scratch.string();
  request.writing = large.write;
  return request;
}

/// Named after all that the tiles depend on, so that only the same job resumes from them.
fs::path scratch_folder(const fs::path& input, const fs::path& output, const fs::path& parent,
                        Plan plan, const Memory_plan& memory) {
  plan.threads.reset();
  const std::string job =
      fmt::format("4 {} {} {} {} {} {} {}", fs::weakly_canonical(input).string(),
                  fs::weakly_canonical(output).string(), fs::file_size(input),
                  fs::last_write_time(input).time_since_epoch().count(), memory.whole_faces(),
                  memory.tile_faces(), boost::join(explain(plan), ""));
  return (parent.empty() ? output.parent_path() : parent) /
         fmt::format("whittle-{:016x}.tiles", std::hash<std::string>()(job));
}

/// Removes the folder unless the process is killed.
struct Folder_remover {
  fs::path folder;
  bool active;

  ~Folder_remover() {
    std::error_code ignored;
    if (active) fs::remove_all(folder, ignored);
  }
};

}  // namespace

bool exceeds_memory(const fs::path& input, const Simplify_options& options,
                    const Out_of_core_options& out_of_core) {
  return internal::exceeds_memory(input, request_of(options, out_of_core), out_of_core.team);
}

Report simplify_out_of_core(const fs::path& input, const fs::path& output,
                            const Simplify_options& options,
                            const Out_of_core_options& out_of_core) {
  return internal::simplify_out_of_core(input, output, request_of(options, out_of_core),
                                        out_of_core.team);
}

bool internal::exceeds_memory(const fs::path& input, const Request& request, const Team& team) {
  const std::uint64_t memory = memory_of(request, team);
  const Plan plan = plan_for(request);
  // Whatever else is wrong with the file, its reader names it best.
  if (std::error_code ignored; !fs::is_regular_file(input, ignored)) return false;
  const Streamed_input file(input);
  // Most of a large glTF file may be images, so its size alone is no reason to refuse it.
  if (!file.obstacle().empty() && !request.memory) return false;
  // A tolerance may keep every face, which only a cap that was asked for must allow for.
  const std::uint64_t target = std::min<std::uint64_t>(
      file.faces(), plan.target.count(file.faces()).value_or(request.memory ? file.faces() : 0));
  const auto exceeds = [&](double vertices_a_face) {
    return file.faces() > Memory_plan(memory, plan,
                                      {file.faces(), vertices_a_face, file.layout().values() - 3},
                                      target)
                              .whole_faces();
  };
  // Counting may take a pass over the file, which the worst case mostly spares.
  return exceeds(3) && exceeds(file.vertices_a_face());
}

Report internal::simplify_out_of_core(const fs::path& input, const fs::path& output,
                                      const Request& request, const Team& team) {
  const Stopwatch stopwatch;
  check_with_target(request);
  check_output(output, request.writing);
  const Plan plan = plan_for(request);
  const Streamed_input file(input);
  std::optional<std::uint64_t> target = plan.target.count(file.faces());
  if (target) target = std::min(*target, file.faces());
  const Memory_plan memory(memory_of(request, team), plan,
                           {file.faces(), file.vertices_a_face(), file.layout().values() - 3},
                           plan.keep.error ? std::nullopt : target);
  const auto megabytes_for = [&](std::uint64_t faces) {
    return (memory.bytes_for(faces) >> 20U) + 1;
  };
  try {
    Request tiled = request;
    tiled.form = Form::out_of_core;
    check_request(tiled);
  } catch (const Option_error& refusal) {
    throw Option_error(fmt::format("{}: it needs about {}M of memory as a whole, and {}",
                                   input.string(), megabytes_for(file.faces()), refusal.what()));
  }
  if (!file.obstacle().empty())
    throw Input_error(fmt::format(
        "{}: it does not fit in memory, where it needs about {}M, and cannot be streamed: {}",
        input.string(), megabytes_for(file.faces()), file.obstacle()));
  const std::uint64_t least_faces =
      std::max<std::uint64_t>(20000, std::min(file.faces(), 3 * memory.result_faces()));
  if (memory.whole_faces() < least_faces)
    throw Option_error(fmt::format("{}: a result of {} faces needs at least {}M of memory",
                                   input.string(), memory.result_faces(),
                                   megabytes_for(least_faces)));

  const Folder_remover scratch{scratch_folder(input, output, request.scratch, plan, memory),
                               team.rank == 0};
  Tiled_run tiles(file, plan, memory, team, scratch.folder);
  const Progress_callback& progress = request.simplify.progress;
  Report report;
  report.faces_out = file.faces();
  bool goes_on = false;
  with_thread_limit(plan.threads, [&] { goes_on = tiles.run(target, part_of(progress, 0, 0.85)); });
  if (!goes_on) report.stop_reason = Stop_reason::cancelled;
  if (goes_on && team.rank == 0) {
    Scene scene(tiles.gather());
    data_of(scene).is_from_arrays = false;
    data_of(scene).comments = file.comments();
    release_freed_memory();
    const Stage_report in_tiles{"tiles", scene.faces(), stopwatch.seconds()};
    round_for_output(scene, output, request.writing);
    Request last = request;
    last.simplify.faces = target;
    last.simplify.ratio.reset();
    if (plan.keep.error && tiles.summary().tiles > 0)
      last.simplify.error = Length::units(plan.keep.error->in_units(tiles.summary().diagonal));
    data_of(scene).earlier_error = tiles.summary().used_error;
    last.simplify.progress = part_of(progress, 0.85, 1);
    report = simplify(scene, last);
    report.stages.insert(report.stages.begin(), in_tiles);
    report.plan.push_back(fmt::format(
        "The input does not fit in memory. So its repair and collapse first ran in tiles on disk, "
        "which left {} faces.",
        in_tiles.faces));
    for (std::string& warning : tiles.summary().repairs.describe())
      report.warnings.push_back("in the tiles, " + std::move(warning));
    if (lower_case(input.extension().string()) == ".stl")
      report.warnings.emplace_back("out of core, any colours of STL faces are left out");
    if (report.stop_reason != Stop_reason::cancelled) {
      Output_batch batch;
      batch.protect(scratch.folder);
      batch.write_scene(scene, output, request.writing);
      if (!request.scratch.empty())
        clear_leftovers(
            request.scratch, [&](const fs::path& folder) { return folder == scratch.folder; },
            report.warnings);
      for (std::string& warning : batch.commit()) report.warnings.push_back(std::move(warning));
    }
  }
  report.faces_in = file.faces();
  report.seconds = stopwatch.seconds();
  return report;
}

}  // namespace whittle
