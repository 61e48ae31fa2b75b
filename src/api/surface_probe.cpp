// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/scene_surface.h"
#include "support/hash.h"
#include "whittle/measure.h"

namespace whittle {

Surface_probe::Surface_probe(const Scene& scene, std::optional<unsigned> threads)
    : threads_(threads) {
  internal::with_thread_limit(threads, [&] { spread_points(scene); });
}

// Each run of consecutive faces gets points of its own, so one parallel pass is enough.
void Surface_probe::spread_points(const Scene& scene) {
  using namespace internal;
  constexpr std::size_t wanted_points = 6000;
  const Drawn_scene drawn(data_of(scene));
  for (const Part* layer : drawn.layers()) {
    const Indexed_mesh& mesh = layer->mesh;
    const std::size_t faces = mesh.triangles.size();
    if (faces == 0) continue;
    const std::size_t run_size = std::min<std::size_t>(faces, 1024);
    const std::size_t each =
        wanted_points * run_size * layer->placements.size() / scene.faces() + 1;
    const std::size_t first = points_.size();
    points_.resize(first + 2 * each * ((faces + run_size - 1) / run_size));
    for_each_chunk(faces, run_size, [&](std::size_t begin, std::size_t end) {
      std::vector<double> ends;
      ends.reserve(end - begin);
      double area = 0;
      for (std::size_t f = begin; f < end; ++f)
        ends.push_back(area +=
                       length(area_normal(corners_of(mesh.positions, mesh.triangles[f]))) / 2);
      for (std::size_t i = 0; i < each; ++i) {
        const std::size_t slot = first + 2 * (begin / run_size * each + i);
        const auto random = [slot](std::size_t k) { return unit_random(4 * slot + k); };
        const double along =
            area * (static_cast<double>(i) + random(0)) / static_cast<double>(each);
        const auto face = std::lower_bound(ends.begin(), ends.end() - 1, along) - ends.begin();
        const auto instances = static_cast<double>(layer->placements.size());
        const Transform& placement =
            layer->placements[static_cast<std::size_t>(random(1) * instances)];
        const auto placed = [&](std::size_t f) {
          return placement.corners(corners_of(mesh.positions, mesh.triangles[f]));
        };
        const double root = std::sqrt(random(2));
        points_[slot] = {
            point_at(placed(begin + static_cast<std::size_t>(face)),
                     {1 - root, root * random(3), root * (1 - random(3))}),
            area * instances * square(placement.stretch()) / static_cast<double>(each)};
        // The largest error is mostly at a vertex, in a place with little area.
        points_[slot + 1] = {placed(begin + i * (end - begin) / each)[i % 3], 0};
      }
    });
  }
}

std::optional<Surface_probe::Distances> Surface_probe::distances_to(const Scene& changed) const {
  using namespace internal;
  if (changed.faces() == 0) return std::nullopt;
  std::vector<double> squares(points_.size());
  with_thread_limit(threads_, [&] {
    const Scene_surface surface(data_of(changed));
    for_each_chunk(points_.size(), 512, [&](std::size_t begin, std::size_t end) {
      Scene_point near;
      for (std::size_t i = begin; i < end; ++i)
        squares[i] = surface.move_to_closest(points_[i].position, near);
    });
  });
  double area = 0;
  double sum = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    area += points_[i].area;
    sum += points_[i].area * squares[i];
  }
  if (!(area > 0)) return std::nullopt;
  return Distances{std::sqrt(sum / area),
                   std::sqrt(*std::max_element(squares.begin(), squares.end()))};
}

}  // namespace whittle
