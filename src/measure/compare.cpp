// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"
#include "geometry/surface_samples.h"
#include "measure/surface.h"
#include "measure/topology.h"

namespace whittle::internal {
namespace {

constexpr std::size_t chunk_size = 2048;

/// Sums of squares.
struct Errors {
  double distance = 0;
  double color = 0;
  double normal = 0;
  double largest = 0;
  double samples = 0;

  void add(const Errors& other) {
    distance += other.distance;
    color += other.color;
    normal += other.normal;
    largest = std::max(largest, other.largest);
    samples += other.samples;
  }
};

Errors sampled_errors(const Surface& from, const Surface& to, std::size_t count) {
  const std::vector<Surface_sample> samples = sample_surface(from.tree(), count).samples;
  if (samples.empty() || to.tree().size() == 0)
    throw Input_error("a mesh without any area cannot be compared");
  std::vector<Errors> chunks(samples.size() / chunk_size + 1);
  for_each_chunk(samples.size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    Closest_point near;
    Errors sum;
    for (std::size_t i = begin; i < end; ++i) {
      const auto& [face, at] = samples[i];
      near = to.tree().closest(from.point(face, at), near.face);
      sum.add({near.squared_distance,
               squared_length(from.color(face, at) - to.color(near.face, near.barycentric)),
               squared_length(from.normal(face, at) - to.normal(near.face, near.barycentric)),
               near.squared_distance, 1});
    }
    chunks[begin / chunk_size] = sum;
  });
  Errors total;
  for (const Errors& chunk : chunks) total.add(chunk);
  return total;
}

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

Comparison compare_surfaces(const Surface& a, const Surface& b, std::size_t samples) {
  Errors errors = sampled_errors(a, b, samples);
  errors.add(sampled_errors(b, a, samples));
  Comparison result;
  result.diagonal = a.box().diagonal();
  result.rms = std::sqrt(errors.distance / errors.samples);
  result.max = std::sqrt(std::max({errors.largest, farthest_vertex(a, b), farthest_vertex(b, a)}));
  Vec2 interval{result.max, std::max(1.01 * result.max, 1e-6 * result.diagonal)};
  certify(a, b, interval);
  certify(b, a, interval);
  result.max = interval[0];
  result.certified_max = interval[1];
  if (a.has_color() || b.has_color()) result.color_rms = std::sqrt(errors.color / errors.samples);
  result.normal_rms = std::sqrt(errors.normal / errors.samples);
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
    result = internal::compare_surfaces(internal::Surface(a.data()), internal::Surface(b.data()),
                                        options.samples);
  });
  return result;
}

}  // namespace whittle
