// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"
#include "measure/sampled_errors.h"
#include "mesh/topology.h"

namespace whittle::internal {
namespace {

constexpr std::size_t chunk_size = 2048;

double farthest_vertex(const Surface& from, const Surface& to) {
  std::vector<Index> vertices;
  std::vector<bool> listed(from.mesh().positions.size());
  for (std::size_t i = 0; i < from.tree().size(); ++i) {
    for (const Index v : from.mesh().triangles[from.tree().face_in_order(i)]) {
      if (!listed[v]) vertices.push_back(v);
      listed[v] = true;
    }
  }
  std::vector<double> chunks(vertices.size() / chunk_size + 1);
  for_each_chunk(vertices.size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    Closest_point near;
    for (std::size_t i = begin; i < end; ++i) {
      near = to.tree().closest(from.mesh().positions[vertices[i]], near.face);
      chunks[begin / chunk_size] = std::max(chunks[begin / chunk_size], near.squared_distance);
    }
  });
  return *std::max_element(chunks.begin(), chunks.end());
}

/// Raises `interval` until it holds the largest distance of `from` to `to`.
void certify(const Surface& from, const Surface& to, Vec2& interval) {
  const Nearness nearness(to.mesh().positions, to.mesh().triangles);
  std::vector<Vec2> chunks(from.tree().size() / chunk_size + 1, interval);
  for_each_chunk(from.tree().size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    auto& [low, high] = chunks[begin / chunk_size];
    for (std::size_t i = begin; i < end; ++i) {
      const Corners corners = from.tree().corners(from.tree().face_in_order(i));
      for (double growth = 1.02;; growth *= growth) {
        const Nearness::Verdict verdict = nearness.check(corners, {high}, no_index, 20000);
        if (verdict.near) break;
        low = std::max(low, verdict.distance);
        high = verdict.distance > high ? 1.01 * low : high * std::min(growth, 4.0);
      }
    }
  });
  for (const Vec2& chunk : chunks)
    interval = {std::max(interval[0], chunk[0]), std::max(interval[1], chunk[1])};
}

Comparison compare_surfaces(const Surface& a, const Surface& b, const Compare_options& options) {
  const Sampled_errors errors =
      sample_errors({a, options.samples}, {b, options.samples}, Measured::shape_and_looks);
  Comparison result;
  result.diagonal = a.box().diagonal();
  result.rms = errors.distance.rms();
  result.rms_interval = errors.distance.interval();
  result.max =
      std::sqrt(std::max({square(errors.largest), farthest_vertex(a, b), farthest_vertex(b, a)}));
  Vec2 interval{result.max, std::max(1.01 * result.max, 1e-6 * result.diagonal)};
  certify(a, b, interval);
  certify(b, a, interval);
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
  result.volumes = {volume(a.mesh().positions, a.mesh().triangles, a.box().center()),
                    volume(b.mesh().positions, b.mesh().triangles, a.box().center())};
  return result;
}

}  // namespace
}  // namespace whittle::internal

namespace whittle {

Comparison compare(const Scene& a, const Scene& b, const Compare_options& options) {
  if (options.samples == 0 || options.samples > 100000000)
    throw Option_error("the number of samples must be between 1 and 100,000,000");
  Comparison result;
  internal::with_thread_limit(options.threads, [&] {
    result = internal::compare_surfaces(internal::Surface(internal::data_of(a)),
                                        internal::Surface(internal::data_of(b)), options);
  });
  return result;
}

}  // namespace whittle
