// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/lods.h"

#include <fmt/format.h>

#include "api/image_stages.h"
#include "api/requests.h"
#include "measure/sampled_errors.h"
#include "methods/edge_collapse/collapse_stage.h"
#include "pipeline/maps.h"
#include "pipeline/other_scenes.h"
#include "pipeline/pipeline.h"
#include "pipeline/scene_run.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Empty if the errors alone set the levels.
std::vector<std::size_t> counts_of(const Lod_options& levels, const Scene_data& original) {
  if (!(levels.meters_per_unit > 0 && levels.meters_per_unit < infinity))
    throw Option_error("the unit must be a length above zero");
  const std::size_t faces = original.faces();
  std::vector<std::size_t> counts = levels.faces;
  const auto add_ratio = [&](double ratio) {
    counts.push_back(*Target{std::nullopt, ratio}.count(faces));
  };
  std::for_each(levels.ratios.begin(), levels.ratios.end(), add_ratio);
  const double surface_area = levels.densities.empty() ? 0 : Drawn_scene(original).area();
  const double unit =
      levels.meters_per_unit != 1 ? levels.meters_per_unit : original.meters_per_unit.value_or(1);
  for (const double density : levels.densities)
    counts.push_back(
        static_cast<std::size_t>(std::clamp(density * surface_area * square(unit), 1.0, 1e15)));
  if (!counts.empty() || !levels.errors.empty()) return counts;
  for (const double ratio : {1.0, 0.4, 0.15, 0.05}) {
    if (ratio == 1 || ratio * static_cast<double>(faces) >= 24) add_ratio(ratio);
  }
  return counts;
}

/// One for each level.
std::vector<Request> requests_of(const Request& chain, const Scene_data& original) {
  const std::vector<Length>& errors = chain.levels.errors;
  const std::vector<std::size_t> counts = counts_of(chain.levels, original);
  if (!counts.empty() && !errors.empty() && counts.size() != errors.size())
    throw Option_error("give one error for each level");
  std::vector<Request> requests(std::max(counts.size(), errors.size()), chain);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    Request& level = requests[i];
    level.levels = {};
    if (!counts.empty()) level.simplify.faces = counts[i];
    if (!errors.empty()) level.simplify.error = errors[i];
    if (counts.empty() && errors[i].in_units(1) == 0) level.simplify.faces = original.faces();
    check_request(level);
    // A level with every face keeps its own textures.
    if (level.simplify.faces >= original.faces() && !level.simplify.drop_hidden) level.bake = false;
  }
  return requests;
}

void measure(Level& level, const Sampled_surface& original, std::size_t samples,
             const Lod_options& options) {
  const Scene_surface surface(data_of(level.scene));
  const Sampled_errors errors = sample_errors(original, {surface, samples}, Measured::shape);
  level.rms = errors.distance.rms();
  level.max = errors.largest;
  const double view = 2 * std::tan(radians(options.field_of_view_degrees / 2));
  level.viewing_distance = level.report.certified_error.value_or(level.max) *
                           static_cast<double>(options.screen_height) / view;
  level.screen_coverage =
      std::min(1.0, original.surface.box().diagonal() / (level.viewing_distance * view + 1e-300));
}

class Chain {
 public:
  Chain(const Scene_data& scene, const Request& request)
      : scene_(scene), run_(scene, plan_for(request), log_, &image_stages) {
    for (const Request& level : requests_of(request, run_.reference()))
      plans_.push_back(plan_for(level, {run_.reference().faces(), scene.tessellation > 0.0}));
    levels_.resize(plans_.size());
    order_ = all_indices(plans_.size());
    std::stable_sort(order_.begin(), order_.end(), [&](Index a, Index b) {
      return plans_[a].target.faces > plans_[b].target.faces;
    });
  }

  const Scene_data& reference() const { return run_.reference(); }

  bool changes(std::size_t i, const Level& level) const {
    return level.report.faces_out < reference().faces() || plans_[i].changes_any_input ||
           reference().output_grids != Output_grids::none;
  }

  /// The levels in the order in which they were asked for, not yet measured.
  std::vector<Level> run() {
    // Edge collapse passes all counts in one run. One under a bound cannot go on from another.
    for (; done_ < order_.size(); ++done_) {
      const Plan& plan = plans_[order_[done_]];
      if (can_collapse_through(plan) && !plan.leaves(run_.input().faces())) break;
      as_step(plan.method ? share_of_step(done_, order_.size()) : 0, [&] { run_alone(plan); });
    }
    if (done_ < order_.size()) run_through();
    std::vector<Level> levels;
    levels.reserve(levels_.size());
    for (std::optional<Level>& level : levels_) levels.push_back(std::move(level).value());
    return levels;
  }

 private:
  void keep(const Scene_run& run, Reduced_scene result) {
    const Index level = order_[done_];
    Target share;
    if (const std::optional<std::size_t> count = plans_[level].target.faces)
      share.ratio =
          std::min(1.0, static_cast<double>(*count) / static_cast<double>(reference().faces()));
    reduce_other_scenes(plans_[level], share, result);
    run.finish(plans_[level], result, Seen::from_afar);
    result.report.seconds = std::exchange(stopwatch_, {}).seconds();
    levels_[level] = Level{scene_of(std::move(result.scene)), std::move(result.report)};
  }

  void run_alone(const Plan& plan) {
    if (!run_.is_for_bake() || plan.find<stage::Bake>() != nullptr)
      return keep(run_, run_.reduce(plan));
    const Scene_run unbaked(scene_, plan, log_, &image_stages);
    keep(unbaked, unbaked.reduce(plan));
  }

  void run_through() {
    Pipeline pipeline(run_.input(), plans_[order_.back()], log_);
    Task task = pipeline.task();
    Scene_data frame = run_.input();
    for (Part& part : frame.parts) {
      if (!part.placements.empty() && !part.mesh.triangles.empty()) part.mesh = {};
    }
    std::vector<std::size_t> counts;
    for (std::size_t i = done_; i < order_.size(); ++i)
      counts.push_back(plans_[order_[i]].target.faces.value_or(0));
    collapse_through(task, counts, [&](const Outcome& outcome) {
      task.goal.faces = plans_[order_[done_]].target.faces;
      Reduced_scene result{frame, {}};
      result.report = pipeline.finish(task, outcome, result.scene);
      result.source_faces = pipeline.source_faces();
      keep(run_, std::move(result));
      ++done_;
    });
  }

  const Scene_data& scene_;
  Stopwatch stopwatch_;
  Stage_log log_;
  Scene_run run_;
  std::vector<Plan> plans_;
  /// The levels by descending count, and how many of those are done.
  std::vector<Index> order_;
  std::size_t done_ = 0;
  std::vector<std::optional<Level>> levels_;
};

void map_between_levels(std::vector<Level>& levels) {
  levels[0].maps_from_previous = levels[0].report.maps;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const std::optional<Surface_maps>& previous = levels[i - 1].report.maps;
    const std::optional<Surface_maps>& own = levels[i].report.maps;
    if (previous && own)
      levels[i].maps_from_previous = maps_between_results(data_of(levels[i - 1].scene), *previous,
                                                          data_of(levels[i].scene), *own);
  }
}

}  // namespace

std::vector<Level> make_lods(const Scene& scene, const Request& request) {
  check_request(request);
  std::vector<Level> levels;
  run_job(request.simplify.threads, request.simplify.progress, scene.faces(), [&] {
    Chain chain(data_of(scene), request);
    const std::size_t samples =
        std::clamp<std::size_t>(chain.reference().faces() / 16, 2000, 100000);
    std::optional<Scene_surface> surface;
    std::optional<Sampled_surface> original;
    run_alongside([&] { levels = chain.run(); },
                  [&] { original.emplace(surface.emplace(chain.reference()), samples); });
    parallel_for(levels.size(), 1, [&](std::size_t i) {
      // A mesh without area has no samples, and nothing to lose.
      if (chain.changes(i, levels[i]) && !original->samples.empty())
        measure(levels[i], *original, samples, request.levels);
    });
    map_between_levels(levels);
    return Report();
  });
  return levels;
}

}  // namespace whittle::internal

namespace whittle {

std::filesystem::path level_path(const std::filesystem::path& path, std::size_t level) {
  return path.parent_path() /
         fmt::format("{}_lod{}{}", path.stem().string(), level, path.extension().string());
}

std::vector<Level> make_lods(const Scene& scene, const Lod_options& options) {
  if (options.method.faces || options.method.ratio)
    throw Option_error("the levels set the targets, so the method can have none");
  internal::Request request{options.method};
  request.levels = options;
  request.fill_textures = options.fill_textures;
  if (options.bake) request.set_bake(*options.bake);
  return internal::make_lods(scene, request);
}

}  // namespace whittle
