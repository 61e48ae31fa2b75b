// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/largest_distance.h"

#include <map>
#include <utility>

#include "certify/nearness.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

constexpr std::size_t faces_per_chunk = 2048;

/// Calls `step(face, interval)` in parallel for the faces of a surface, and gathers the intervals.
template <class Step>
Vec2 widest(const Surface& surface, Vec2 interval, const Step& step) {
  std::vector<Vec2> chunks(surface.tree().size() / faces_per_chunk + 1, interval);
  for_each_chunk_with_checkpoints(
      surface.tree().size(), faces_per_chunk, 0.3, [&](std::size_t begin, std::size_t end) {
        Scene_point near;
        for (std::size_t i = begin; i < end; ++i)
          step(surface.tree().face_in_order(i), near, chunks[begin / faces_per_chunk]);
      });
  for (const Vec2& chunk : chunks)
    interval = {std::max(interval[0], chunk[0]), std::max(interval[1], chunk[1])};
  return interval;
}

/// The other scene's surface that has all the same placements as this instanced one, and the most
/// like box.
const Surface* counterpart_of(const Surface& surface, const Scene_surface& other) {
  const auto unlikeness = [&](const Surface* s) {
    return length(s->box().low - surface.box().low) + length(s->box().high - surface.box().high);
  };
  const Surface* best = nullptr;
  const Surface* last = nullptr;
  for (const Scene_surface::Instance& instance : other.instances()) {
    if (std::exchange(last, instance.surface) != instance.surface &&
        last->part().placements.size() > 1 &&
        last->part().placements == surface.part().placements &&
        (best == nullptr || unlikeness(last) < unlikeness(best)))
      best = last;
  }
  return best;
}

}  // namespace

void bound_largest_distance(const Scene_surface& from, const Scene_surface& to, Vec2& interval) {
  std::map<const Surface*, Nearness> nearness;
  for (const Scene_surface::Instance& instance : to.instances())
    nearness.try_emplace(instance.surface, instance.surface->mesh().positions,
                         instance.surface->mesh().triangles);
  for (Index i = 0; i < from.instances().size(); ++i) {
    const Surface& surface = *from.instances()[i].surface;
    const bool is_first = i == 0 || from.instances()[i - 1].surface != &surface;
    if (const Surface* counterpart = is_first ? counterpart_of(surface, to) : nullptr) {
      // One proof serves every instance, since other meshes can only be nearer.
      const double scale = surface.part().largest_scale();
      interval[1] =
          scale *
          widest(surface, {0, interval[1] / scale}, [&](Index f, Scene_point& /*near*/, Vec2& own) {
            nearness.at(counterpart).widen_until_near(surface.tree().corners(f), own[1]);
          })[1];
      i += static_cast<Index>(surface.part().placements.size() - 1);
      continue;
    }
    interval = widest(surface, interval, [&](Index f, Scene_point& near, Vec2& own) {
      const Corners corners = from.corners(i, f);
      if (to.instances().size() > 1) to.move_to_closest(centroid(corners), near);
      const Scene_surface::Instance& nearest = to.instances()[near.instance];
      const double scale = nearest.placement.stretch();
      double high = own[1] / scale;
      const double seen =
          nearness.at(nearest.surface).widen_until_near(nearest.inverse.corners(corners), high);
      const bool is_exact = to.instances().size() == 1;
      own = {std::max(own[0], is_exact ? seen : 0), std::max(own[1], scale * high)};
    });
  }
}

double farthest_vertex(const Scene_surface& from, const Scene_surface& to) {
  double farthest = 0;
  for (Index i = 0; i < from.instances().size(); ++i) {
    const Surface& surface = *from.instances()[i].surface;
    if (i > 0 && from.instances()[i - 1].surface == &surface) continue;
    std::vector<Index> one_face(surface.mesh().positions.size());
    for (Index f = 0; f < surface.mesh().triangles.size(); ++f) {
      for (const Index v : surface.mesh().triangles[f]) one_face[v] = f;
    }
    farthest = widest(surface, {farthest, 0}, [&](Index f, Scene_point& near, Vec2& own) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (one_face[surface.mesh().triangles[f][k]] == f)
          own[0] = std::max(own[0], std::sqrt(to.move_to_closest(from.corners(i, f)[k], near)));
      }
    })[0];
  }
  return farthest;
}

}  // namespace whittle::internal
