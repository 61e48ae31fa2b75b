// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/out_of_core.h"

#include <fmt/core.h>

#include "io/input_file.h"
#include "io/leftovers.h"
#include "methods/table.h"
#include "support/memory_limit.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "tiles/tiled_run.h"
#include "whittle/output_batch.h"
#include "whittle/simplify.h"

namespace whittle {
namespace {

using namespace internal;
namespace fs = std::filesystem;

std::uint64_t memory_of(const Out_of_core_options& options) {
  const Team& team = options.team;
  if (team.rank >= team.size || team.on_this_machine == 0 || (team.size > 1 && !team.least))
    throw Option_error("a team needs a rank below its size, and a way to agree");
  const std::uint64_t own =
      options.memory ? *options.memory : memory_limit() / 4 * 3 / team.on_this_machine;
  return team.size > 1 ? team.least(own) : own;
}

void check_tile_options(const Simplify_options& options) {
  const auto refuse = [](bool asked, const char* what) {
    if (asked)
      throw Option_error(
          fmt::format("the mesh does not fit in memory, and {} cannot work out of core", what));
  };
  refuse(!runs_in_parallel(options), "this method or engine");
  refuse(options.maps, "a map");
  refuse(removes_parts(options), "free topology or dropping what is hidden");
  refuse(is_for_engineering(options), "CAD faces, a hull or remeshing");
  refuse(options.feature_angle.has_value(), "a feature angle");
  refuse(options.error.has_value(), "a certified error");
  refuse(options.effort == Effort::best, "the best effort");
  refuse(is_intersection_free(options), "the check for intersections");
  refuse(options.pair_distance.has_value(), "pair contraction");
  refuse(options.weld && options.weld->in_units(1) > 0, "welding by a tolerance");
  refuse(!options.locked_vertices.empty() || !options.constrained_edges.empty() ||
             !options.feature_edges.empty() || options.region,
         "a list of vertices, edges or faces");
  refuse(!options.importance.empty() || options.policy != nullptr, "an importance or a policy");
}

/// Named after all that the tiles depend on, so that only the same job resumes from them.
fs::path scratch_folder(const fs::path& input, const fs::path& output,
                        const Simplify_options& options, const fs::path& parent,
                        const Memory_plan& plan, std::uint64_t target) {
  const Weights& w = options.weights;
  std::string job = fmt::format("2 {} {} {} {} {} {} {}", fs::weakly_canonical(input).string(),
                                fs::weakly_canonical(output).string(), fs::file_size(input),
                                fs::last_write_time(input).time_since_epoch().count(),
                                plan.whole_faces(), plan.tile_faces(), target);
  job +=
      fmt::format(" {} {} {} {} {} {}", w.color, w.normal, w.scalar, w.texcoord, w.border, w.seam);
  job += fmt::format(" {} {} {} {} {} {}", to_string(options.method),
                     static_cast<int>(options.effort), static_cast<int>(options.seams),
                     options.memoryless, options.preserve_volume, options.lock_border);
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
  const std::uint64_t memory = memory_of(out_of_core);
  // Whatever else is wrong with the file, its reader names it best.
  if (std::error_code ignored; !fs::is_regular_file(input, ignored)) return false;
  const Streamed_input file(input);
  // Most of a large glTF file may be images, so its size alone is no reason to refuse it.
  if (!file.obstacle().empty() && !out_of_core.memory) return false;
  // A tolerance may keep every face, which only a cap that was asked for must allow for.
  const std::uint64_t target = std::min<std::uint64_t>(
      file.faces(),
      target_faces(options, file.faces()).value_or(out_of_core.memory ? file.faces() : 0));
  const auto exceeds = [&](double vertices_a_face) {
    return file.faces() > Memory_plan(memory, options,
                                      {file.faces(), vertices_a_face, file.layout().values() - 3},
                                      target)
                              .whole_faces();
  };
  // Counting may take a pass over the file, which the worst case mostly spares.
  return exceeds(3) && exceeds(file.vertices_a_face());
}

Report simplify_out_of_core(const fs::path& input, const fs::path& output,
                            const Simplify_options& options,
                            const Out_of_core_options& out_of_core) {
  const Stopwatch stopwatch;
  check_options(options);
  check_tile_options(options);
  check_output(output, out_of_core.write);
  const std::uint64_t memory = memory_of(out_of_core);
  const Streamed_input file(input);
  if (!file.obstacle().empty())
    throw Input_error(fmt::format("{}: it does not fit in memory, and cannot be streamed: {}",
                                  input.string(), file.obstacle()));
  const std::uint64_t target = target_faces(options, file.faces()).value_or(file.faces());
  const Memory_plan plan(
      memory, options, {file.faces(), file.vertices_a_face(), file.layout().values() - 3}, target);
  const std::uint64_t least_faces =
      std::max<std::uint64_t>(20000, std::min(file.faces(), 3 * plan.result_faces()));
  if (plan.whole_faces() < least_faces)
    throw Option_error(fmt::format("{}: a result of {} faces needs at least {}M of memory",
                                   input.string(), plan.result_faces(),
                                   (plan.bytes_for(least_faces) >> 20U) + 1));

  const Folder_remover scratch{
      scratch_folder(input, output, options, out_of_core.scratch, plan, target),
      out_of_core.team.rank == 0};
  Tiled_run tiles(file, options, plan, out_of_core.team, scratch.folder);
  Report report;
  report.faces_out = file.faces();
  bool goes_on = false;
  with_thread_limit(options.threads,
                    [&] { goes_on = tiles.run(target, part_of(options.progress, 0, 0.85)); });
  if (!goes_on) report.stop_reason = Stop_reason::cancelled;
  if (goes_on && out_of_core.team.rank == 0) {
    Scene scene(tiles.gather());
    release_freed_memory();
    round_for_output(scene, output, out_of_core.write);
    Simplify_options last = options;
    last.faces = target;
    last.ratio.reset();
    last.progress = part_of(options.progress, 0.85, 1);
    report = simplify(scene, last);
    for (std::string& warning : tiles.repairs().describe())
      report.warnings.push_back("in the tiles, " + std::move(warning));
    if (lower_case(input.extension().string()) == ".stl")
      report.warnings.emplace_back("out of core, any colours of STL faces are left out");
    if (report.stop_reason != Stop_reason::cancelled) {
      Output_batch batch;
      batch.protect(scratch.folder);
      batch.write_scene(scene, output, out_of_core.write);
      if (!out_of_core.scratch.empty())
        clear_leftovers(
            out_of_core.scratch, [&](const fs::path& folder) { return folder == scratch.folder; },
            report.warnings);
      for (std::string& warning : batch.commit()) report.warnings.push_back(std::move(warning));
    }
  }
  report.faces_in = file.faces();
  report.seconds = stopwatch.seconds();
  return report;
}

}  // namespace whittle
