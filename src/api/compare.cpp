// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/largest_distance.h"
#include "measure/sampled_errors.h"
#include "options/check.h"
#include "scene/frames.h"
#include "support/progress.h"
#include "whittle/measure.h"

namespace whittle::internal {
namespace {

Comparison compare_surfaces(const Scene_surface& a, const Scene_surface& b,
                            const Compare_options& options) {
  checkpoint(0.1);
  const Sampled_errors errors =
      sample_errors({a, options.samples}, {b, options.samples}, Measured::shape_and_looks);
  checkpoint(0.3);
  Comparison result;
  result.diagonal = a.box().diagonal();
  result.rms = errors.distance.rms();
  result.rms_interval = errors.distance.interval();
  result.max = std::max({errors.largest, farthest_vertex(a, b), farthest_vertex(b, a)});
  Vec2 interval{result.max, std::max(1.01 * result.max, 1e-6 * result.diagonal)};
  bound_largest_distance(a, b, interval);
  bound_largest_distance(b, a, interval);
  result.max = interval[0];
  result.certified_max = interval[1];
  if (a.has_color() || b.has_color()) result.color_rms = errors.color.rms();
  result.color_interval = errors.color.interval();
  result.normal_rms = errors.normal.rms();
  result.normal_interval = errors.normal.interval();
  if (options.images) {
    const Squares views = image_errors(a, b);
    result.luminance_rms = views.rms();
    // Student's quantile for 23 degrees of freedom.
    result.luminance_interval = views.interval(2.069);
  }
  result.volumes = {a.drawn().volume(a.box().center()), b.drawn().volume(a.box().center())};
  return result;
}

}  // namespace
}  // namespace whittle::internal

namespace whittle {

Comparison compare(const Scene& a, const Scene& b, const Compare_options& options) {
  internal::Request request;
  request.compare = options;
  internal::check_ranges(request);
  Comparison result;
  const auto scaled = internal::in_frame_of(internal::data_of(a), internal::data_of(b));
  internal::with_thread_limit(options.threads, [&] {
    result.cancelled = !internal::with_checkpoints(options.progress, [&] {
      result = internal::compare_surfaces(
          internal::Scene_surface(internal::data_of(a)),
          internal::Scene_surface(scaled ? *scaled : internal::data_of(b)), options);
    });
  });
  if (options.progress && !result.cancelled) options.progress(1);
  return result;
}

}  // namespace whittle
