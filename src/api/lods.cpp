// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/lods.h"

#include <fmt/core.h>

#include "api/merged_scene.h"
#include "api/pipeline.h"
#include "api/simplify.h"
#include "measure/sampled_errors.h"
#include "methods/table.h"
#include "support/progress.h"
#include "support/select.h"
#include "texture/bake.h"
#include "whittle/simplify.h"

namespace whittle::internal {
namespace {

void check_bake(const Bake_options& bake, const Simplify_options& options) {
  if (bake.size && (*bake.size < 16 || *bake.size > 16384))
    throw Option_error("the texture size must be between 16 and 16384");
  if (options.maps)
    throw Option_error("a bake makes new vertices at its seams, and cannot give maps");
  if (options.seams == Seams::keep)
    throw Option_error("a bake lays out new seams, and cannot keep the old ones");
}

std::vector<std::size_t> targets_of(const Lod_options& options, const Scene_data& original) {
  if ((options.ratios.empty() ? 0 : 1) + (options.faces.empty() ? 0 : 1) +
          (options.densities.empty() ? 0 : 1) >
      1)
    throw Option_error("give ratios, face counts or densities, but only one of them");
  if (options.method.faces || options.method.ratio)
    throw Option_error("the levels set the targets, so the method can have none");
  if (!(options.meters_per_unit > 0 && options.meters_per_unit < infinity))
    throw Option_error("the unit must be a length above zero");
  if (options.screen_height == 0 ||
      !(options.field_of_view_degrees > 0 && options.field_of_view_degrees < 180))
    throw Option_error("the view needs a height, and an angle between 0 and 180 degrees");
  const std::size_t faces = original.faces();
  std::vector<std::size_t> targets;
  const auto add = [&](std::optional<std::size_t> count, std::optional<double> ratio) {
    Simplify_options level = options.method;
    level.faces = count;
    level.ratio = ratio;
    check_options(level);
    targets.push_back(*target_faces(level, faces));
  };
  for (const std::size_t count : options.faces) add(count, std::nullopt);
  for (const double ratio : options.ratios) add(std::nullopt, ratio);
  const double surface_area = options.densities.empty() ? 0 : Drawn_scene(original).area();
  for (const double density : options.densities) {
    if (!(density > 0)) throw Option_error("a density must be above zero");
    add(static_cast<std::size_t>(
            std::clamp(density * surface_area * square(options.meters_per_unit), 1.0, 1e15)),
        std::nullopt);
  }
  if (!targets.empty()) return targets;
  for (const double ratio : {1.0, 0.4, 0.15, 0.05}) {
    if (ratio == 1 || ratio * static_cast<double>(faces) >= 24) add(std::nullopt, ratio);
  }
  return targets;
}

void measure(Level& level, const Sampled_surface& original, std::size_t samples,
             const Lod_options& options) {
  if (level.report.faces_out >= level.report.faces_in) return;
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

/// Of the progress of a job.
constexpr double share_before_baking = 0.4;

/// What a bake reads from. With free topology, that has one part for all that moves together.
class Bake_source {
 public:
  Bake_source(const Scene& scene, const Simplify_options& options)
      : scene_(&scene), is_free_(options.topology == Topology::free) {
    check_bakeable(data_of(scene));
    if (!is_free_) return;
    scene_ = &merged_.emplace(scene);
    merge_rigid_groups(data_of(*merged_));
  }

  Scene stripped() const {
    Scene result = *scene_;
    strip_looks(data_of(result));
    return result;
  }
  /// `share` is as in `Bake_settings`.
  void bake_into(Scene_data& simplified, const Bake_options& options, double share,
                 std::vector<std::string>& warnings) const {
    bake(data_of(*scene_), simplified, {options, share, is_free_}, warnings);
  }

 private:
  std::optional<Scene> merged_;
  const Scene* scene_;
  bool is_free_;
};

/// The levels for `targets`, which descend, not yet measured.
std::vector<Level> make_levels(const Scene& scene, const std::vector<std::size_t>& targets,
                               const Lod_options& options) {
  std::optional<Bake_source> source;
  std::optional<Scene> changed;
  if (options.bake) changed = source.emplace(scene, options.method).stripped();
  if (options.fill_textures) changed = scene;
  const std::vector<std::string> warnings =
      options.fill_textures ? fill_textures(*changed).warnings : std::vector<std::string>();

  std::vector<Level> levels;
  simplify_to_each(
      data_of(changed ? *changed : scene), targets, options.method,
      [&](Scene_data data, Report report) {
        const double share =
            static_cast<double>(report.faces_out) / static_cast<double>(report.faces_in);
        if (source && targets[levels.size()] >= scene.faces() && !options.method.drop_hidden) {
          data = data_of(scene);
        } else if (source && options.bake) {
          source->bake_into(data, *options.bake, share, report.warnings);
        }
        report.warnings.insert(report.warnings.end(), warnings.begin(), warnings.end());
        levels.push_back({scene_of(std::move(data)), std::move(report)});
      });

  return levels;
}

/// A run under a bound cannot go on from another's result, so each level has its own.
std::vector<Level> make_bounded_levels(const Scene& scene, const Lod_options& options) {
  if (options.method.error)
    throw Option_error("the levels set the errors, so the method can have none");
  const bool has_counts =
      !options.ratios.empty() || !options.faces.empty() || !options.densities.empty();
  const std::vector<std::size_t> targets = has_counts
                                               ? targets_of(options, data_of(scene))
                                               : std::vector<std::size_t>(options.errors.size(), 0);
  if (targets.size() != options.errors.size()) throw Option_error("give one error for each level");
  std::vector<Level> levels;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    Lod_options own = options;
    own.method.error = options.errors[i];
    own.method.progress = nth_part_of(options.method.progress, i, targets.size());
    const bool is_whole = options.errors[i].in_units(1) == 0 && !has_counts;
    std::vector<Level> made = make_levels(scene, {is_whole ? scene.faces() : targets[i]}, own);

    levels.push_back(std::move(made[0]));
  }
  return levels;
}

}  // namespace
}  // namespace whittle::internal

namespace whittle {

using namespace internal;

Report simplify_and_bake(Scene& scene, const Simplify_options& options,
                         const Bake_options& bake_options) {
  check_bake(bake_options, options);
  check_options(options);
  return run_job(options.threads, [&] {
    const Bake_source source(scene, options);
    Scene result = source.stripped();
    Report report;
    const bool goes_on = with_checkpoints(options.progress, [&] {
      Simplify_options own = options;
      own.progress = as_checkpoints(share_before_baking);
      report = simplify(result, own);
      source.bake_into(data_of(result), bake_options, 1, report.warnings);
    });
    if (!goes_on) return cancelled_report(scene.faces());
    if (options.progress) options.progress(1);
    scene = std::move(result);
    return report;
  });
}

std::filesystem::path level_path(const std::filesystem::path& path, std::size_t level) {
  return path.parent_path() /
         fmt::format("{}_lod{}{}", path.stem().string(), level, path.extension().string());
}

std::vector<Level> make_lods(const Scene& scene, const Lod_options& options) {
  if (options.bake) check_bake(*options.bake, options.method);
  if (options.bake && options.fill_textures)
    throw Option_error("a bake makes new textures, so the old ones need no filling");
  check_method(options.method);
  std::vector<Level> levels;
  with_thread_limit(options.method.threads, [&] {
    const std::vector<std::size_t> targets = options.errors.empty()
                                                 ? targets_of(options, data_of(scene))
                                                 : std::vector<std::size_t>(options.errors.size());
    std::vector<Index> order = all_indices(targets.size());
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return targets[a] > targets[b]; });

    const std::size_t samples = std::clamp<std::size_t>(scene.faces() / 16, 2000, 100000);
    std::vector<Level> sorted;
    std::optional<Scene_surface> surface;
    std::optional<Sampled_surface> original;
    run_alongside(
        [&] {
          with_checkpoints(options.method.progress, [&] {
            Lod_options own = options;
            own.method.progress = as_checkpoints(options.bake ? share_before_baking : 1);
            sorted = options.errors.empty() ? make_levels(scene, select(targets, order), own)
                                            : make_bounded_levels(scene, own);
          });
        },
        [&] { original.emplace(surface.emplace(data_of(scene)), samples); });
    parallel_for(sorted.size(), 1,
                 [&](std::size_t i) { measure(sorted[i], *original, samples, options); });
    for (Index i = 0; i < sorted.size(); ++i)
      levels.push_back(std::move(sorted[static_cast<std::size_t>(
          std::find(order.begin(), order.end(), i) - order.begin())]));
  });
  if (options.method.progress && !levels.empty()) options.method.progress(1);
  return levels;
}

}  // namespace whittle
