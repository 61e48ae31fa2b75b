// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/requests.h"

#include "api/image_stages.h"
#include "io/formats.h"
#include "pipeline/scene_run.h"
#include "scene/error_budget.h"

namespace whittle::internal {

Read_options read_options_of(const Request& request, const std::filesystem::path& output) {
  Read_options reading = request.reading;
  reading.share_walls = read_options_for(request.simplify).share_walls || is_solver_format(output);
  reading.tessellation =
      request.tessellation.value_or(read_options_for(request.simplify).tessellation);
  std::vector<Length> errors = request.levels.errors;
  if (request.simplify.error) errors.push_back(*request.simplify.error);
  for (const Length& error : errors) {
    if (error.in_units(1) > 0)
      reading.tessellation_limits.push_back(
          share_of(error, request.tessellation ? most_tessellation_share : tessellation_share));
  }
  return reading;
}

void declare_if_unnamed(Scene& scene, const Request& request) {
  if (!data_of(scene).has_frame_of_format) declare_frame(scene, request.frame);
}

void prepare_scene(Scene& scene, const Request& request, const std::filesystem::path& output) {
  if (request.simplify.cad && is_shaded_format(output)) compute_normals(scene, 180);
  for (const auto& [name, weight] : request.attribute_weights)
    scene.set_attribute_weight(name, weight);
}

Report simplify(Scene& scene, const Request& request) {
  return simplify_scene(data_of(scene), request, &image_stages);
}

Defeature_options defeature_options_of(const Request& request) {
  Defeature_options options = request.features;
  if (!request.feature_size && !options.blends && !options.hole_size && !options.cavity_size &&
      !options.bump_size)
    throw Option_error("--size is required, unless --blends or the size of one kind is given");
  options.size = request.feature_size.value_or(options.size);
  const std::vector<std::string>& kinds = request.feature_kinds;
  const auto goes = [&](const char* kind) {
    return kinds.empty() || std::count(kinds.begin(), kinds.end(), kind) > 0;
  };
  options.holes = goes("holes");
  options.bumps = goes("bumps");
  options.cavities = goes("cavities");
  options.weld = request.simplify.weld;
  options.threads = request.simplify.threads;
  options.progress = request.simplify.progress;
  return options;
}

std::vector<std::string> drop_parts_first(Scene& scene, Request& request) {
  const std::optional<Length> size = std::exchange(request.drop_parts, std::nullopt);
  if (!size) return {};
  return {fmt::format("dropped {} small parts", drop_small_parts(scene, *size))};
}

}  // namespace whittle::internal

namespace whittle {

Report simplify_and_bake(Scene& scene, const Simplify_options& options, const Bake_options& bake) {
  internal::Request request{options};
  request.set_bake(bake);
  return internal::simplify(scene, request);
}

}  // namespace whittle
