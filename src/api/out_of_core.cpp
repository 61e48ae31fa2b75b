// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/out_of_core.h"

#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include "api/bake_from_disk.h"
#include "api/input_size.h"
#include "api/requests.h"
#include "io/blocks.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/leftovers.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "system/memory.h"
#include "tiles/scratch_folder.h"
#include "tiles/staged_input.h"
#include "tiles/streamed_input.h"
#include "tiles/tiled_run.h"
#include "whittle/output_batch.h"

namespace whittle {
namespace {

using namespace internal;
namespace fs = std::filesystem;

Request request_of(const Simplify_options& options, const Out_of_core_options& large) {
  Request request{options};
  request.memory = large.memory;
  request.scratch = large.scratch.string();
  request.writing = large.write;
  request.frame = large.frame;
  if (large.bake)
    request.set_bake(
        {large.bake->size, large.bake->format ? large.bake->format : large.write.texture_format});
  return request;
}

std::uint64_t in_megabytes(std::uint64_t bytes) { return (bytes >> 20U) + 1; }

Request without_bake(Request request) {
  request.bake = false;
  request.texture_size.reset();
  return request;
}

/// All that the tiles depend on, so that only the same job resumes from them.
std::string job_in_words(const fs::path& input, const fs::path& output, Plan plan,
                         std::uint64_t memory) {
  plan.threads.reset();
  return fmt::format("5 {} {} {} {}", fingerprint_of(blocks_of(input)),
                     fs::weakly_canonical(output).string(), memory, boost::join(explain(plan), ""));
}

class Out_of_core_run {
 public:
  Out_of_core_run(const fs::path& input, const fs::path& output, const Request& request,
                  const Team& team)
      : input_(input),
        output_(output),
        request_(request),
        team_(team),
        memory_(team_.memory(request.memory)),
        plan_(plan_for(without_bake(request))),
        scratch_(request.scratch.empty() ? output.parent_path() : fs::path(request.scratch),
                 job_in_words(input, output, plan_for(request), memory_), team_.leads()) {}

  Report run() {
    Report report;
    report.stop_reason = Stop_reason::cancelled;
    if (open()) report = reduce();
    report.faces_in = original_ ? original_->faces() : 0;
    report.seconds = stopwatch_.seconds();
    return report;
  }

 private:
  Progress_callback progress(double from, double to) const {
    return part_of(request_.simplify.progress, from, to);
  }
  const Face_source& shape() const { return stripped_ ? *stripped_ : *original_; }
  Bake_options bake_options() const {
    return {request_.texture_size, request_.writing.texture_format};
  }

  bool open() {
    const Input_size size = size_of_input(input_, Detail::counts);
    const auto needed = [&] { return in_megabytes(size.bytes_in_memory(request_)); };
    if (const std::optional<std::string> refusal = refusal_out_of_core(request_))
      throw Option_error(fmt::format("{}: it needs about {}M of memory as a whole, and {}",
                                     input_.string(), needed(), *refusal));
    if (!size.obstacle.empty())
      throw Input_error(fmt::format(
          "{}: it does not fit in memory, where it needs about {}M, and cannot be streamed: {}",
          input_.string(), needed(), size.obstacle));
    team_.by_leader({}, [&] { scratch_.create(); });
    // A bake must leave out a PLY's attributes, which only a copy can.
    if (size.is_read_in_place && (!request_.bake || size.values == 0)) {
      original_ = std::make_unique<Streamed_input>(input_);
      return true;
    }
    if (!team_.by_leader(progress(0, 0.1),
                         [&] { Staged_input::stage(input_, request_.reading, scratch_.path()); }))
      return false;
    return team_.together([&] {
      original_ = std::make_unique<Staged_input>(scratch_.path());
      if (!request_.bake) return true;
      Scene_data model = original_->model();
      check_bakeable(model);
      strip_looks(model);
      stripped_ = std::make_unique<Staged_input>(scratch_.path());
      stripped_->narrow(model.parts[0].mesh.attributes,
                        stand_in_groups(model.parts[0], model.materials));
      return true;
    });
  }

  void check_memory(const Memory_plan& memory) const {
    const auto refuse = [&](const std::string& what, std::uint64_t bytes, const char* advice) {
      throw Option_error(fmt::format("{}: {} needs about {}M of memory{}", input_.string(), what,
                                     in_megabytes(bytes), advice));
    };
    const std::uint64_t least_faces =
        std::max<std::uint64_t>(20000, std::min(shape().faces(), 3 * memory.result_faces()));
    if (memory.whole_faces() < least_faces)
      refuse(fmt::format("a result of {} faces", memory.result_faces()),
             memory.bytes_for(least_faces), "");
    if (request_.bake) {
      const std::uint64_t needed =
          bytes_to_bake_from_disk(original_->model(), bake_options(), memory.result_faces());
      if (needed > memory_) refuse("--bake", needed, "; raise --memory, or lower --texture-size");
    } else if (const std::uint64_t images = bytes_to_carry(original_->model().images);
               images > memory_ / 4 * 3) {
      refuse("a result with all its images", images / 3 * 4, "; --bake makes fewer");
    }
  }

  Report reduce() {
    std::optional<std::uint64_t> target = plan_.target.count(shape().faces());
    if (target) target = std::min(*target, shape().faces());
    const Memory_plan memory(
        memory_, plan_,
        {shape().faces(), shape().vertices_a_face(), shape().layout().attribute_values()},
        plan_.keep.error ? std::nullopt : target);
    check_memory(memory);
    Plan in_tiles = plan_;
    // Blocks may meet only within the rounding of their files, or in T-junctions. The last step
    // closes those, and until then the rims must stay.
    in_tiles.keep.constraints.lock_border |= fs::is_directory(input_);
    Tiled_run tiles(shape(), in_tiles, memory, team_, scratch_.path());
    const double end = request_.bake ? 0.3 : 1;
    Report report;
    report.faces_out = shape().faces();
    if (!tiles.run(target, progress(0.1, 0.85 * end))) report.stop_reason = Stop_reason::cancelled;
    if (report.stop_reason == Stop_reason::cancelled || !team_.leads()) return report;

    Scene scene = scene_of(shape().model());
    data_of(scene).parts[0].mesh = tiles.gather();
    release_freed_memory();
    report = finish_in_memory(scene, tiles.summary(), target, progress(0.85 * end, end));
    if (request_.bake && report.stop_reason != Stop_reason::cancelled)
      bake(data_of(scene), report, progress(end, 1));
    if (report.stop_reason != Stop_reason::cancelled) write(scene, report.warnings);
    return report;
  }

  Report finish_in_memory(Scene& scene, const Tile_store::Summary& tiles,
                          std::optional<std::uint64_t> target, const Progress_callback& own) const {
    const Stage_report in_tiles{"tiles", scene.faces(), stopwatch_.seconds()};
    declare_frame(scene, request_.frame);
    round_for_output(scene, output_, request_.writing);
    Request last = without_bake(request_);
    last.simplify.faces = target;
    last.simplify.ratio.reset();
    if (plan_.keep.error && tiles.tiles > 0)
      last.simplify.error = Length::units(plan_.keep.error->in_units(tiles.diagonal));
    data_of(scene).earlier_error = tiles.used_error;
    last.simplify.progress = own;
    Report report = simplify(scene, last);
    report.stages.insert(report.stages.begin(), in_tiles);
    report.plan.push_back(
        fmt::format("The input does not fit in memory. So its repair and collapse first ran in "
                    "tiles on disk, which left {} faces.",
                    in_tiles.faces));
    for (const std::string& warning : scene.warnings())
      report.warnings.push_back(without_prefix(warning, input_));
    for (std::string& warning : tiles.repairs.describe())
      report.warnings.push_back("in the tiles, " + std::move(warning));
    for (const std::string& lost : std::exchange(data_of(scene).gltf_only, {}))
      report.warnings.push_back("left out, since it ran out of core: " + lost);
    if (lower_case(input_.extension().string()) == ".stl")
      report.warnings.emplace_back("out of core, any colours of STL faces are left out");
    return report;
  }

  void bake(Scene_data& scene, Report& report, const Progress_callback& own) const {
    const Stopwatch stopwatch;
    release_freed_memory();
    if (!with_checkpoints(own,
                          [&] {
                            bake_from_disk(*original_, scene, bake_options(), scratch_.path(),
                                           memory_, report.warnings);
                          }) ||
        (own && !own(1)))
      report.stop_reason = Stop_reason::cancelled;
    report.stages.push_back({"bake", scene.faces(), stopwatch.seconds()});
    report.plan.emplace_back(
        "The bake read the input's faces and texels from disk, a region at a time.");
  }

  void write(Scene& scene, std::vector<std::string>& warnings) const {
    release_freed_memory();
    for (Image_file& image : data_of(scene).images) image = loaded(image);
    Output_batch batch;
    batch.protect(scene);
    batch.protect(scratch_.path());
    batch.write_scene(scene, output_, request_.writing);
    if (!request_.scratch.empty())
      clear_leftovers(
          request_.scratch, [&](const fs::path& folder) { return folder == scratch_.path(); },
          warnings);
    for (std::string& warning : batch.commit()) warnings.push_back(std::move(warning));
  }

  Stopwatch stopwatch_;
  const fs::path& input_;
  const fs::path& output_;
  const Request& request_;
  Teamwork team_;
  std::uint64_t memory_;
  /// Of all but a bake, which reads from disk.
  Plan plan_;
  Scratch_folder scratch_;
  std::unique_ptr<Face_source> original_;
  /// The same without what a bake replaces.
  std::unique_ptr<Staged_input> stripped_;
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
  const std::uint64_t memory = Teamwork(team).memory(request.memory);
  const auto exceeds = [&](Detail detail) {
    const Input_size size = size_of_input(input, detail);
    // Unless a cap was asked for, an estimate is no reason to refuse a run.
    const bool may_run = request.memory || size.is_read_in_place ||
                         (size.obstacle.empty() && !refusal_out_of_core(request));
    return may_run && size.bytes_in_memory(request) > memory;
  };
  try {
    // Counting may take a pass over the file, which the worst case mostly spares. That knows
    // nothing of images.
    return (request.bake || request.memory || exceeds(Detail::worst_case)) &&
           exceeds(Detail::counts);
  } catch (const Input_error&) {
    // Whatever is wrong with the file, its reader names it best.
    return false;
  }
}

Report internal::simplify_out_of_core(const fs::path& input, const fs::path& output,
                                      const Request& request, const Team& team) {
  check_with_target(request);
  check_output(output, request.writing);
  Report report;
  with_thread_limit(request.simplify.threads,
                    [&] { report = Out_of_core_run(input, output, request, team).run(); });
  return report;
}

}  // namespace whittle
