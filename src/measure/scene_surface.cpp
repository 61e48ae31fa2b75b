// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/scene_surface.h"

#include "geometry/surface_samples.h"
#include "support/hash.h"

namespace whittle::internal {

Scene_surface::Scene_surface(const Scene_data& scene) : drawn_(scene) {
  const auto images = std::make_shared<const Image_cache>(scene.images);
  for (const Part* layer : drawn_.layers()) {
    if (layer->mesh.triangles.empty()) continue;
    const Surface& surface = surfaces_.emplace_back(scene, *layer, images);
    const std::vector<double> areas = drawn_areas(*layer);
    const std::vector<Box> boxes = layer->drawn_boxes();
    for (std::size_t i = 0; i < areas.size(); ++i) {
      instances_.push_back(
          {&surface, layer->placements[i], layer->placements[i].inverse(), areas[i]});
      const auto first = static_cast<Index>(box_corners_.size());
      box_corners_.insert(box_corners_.end(), {boxes[i].low, boxes[i].high});
      box_diagonals_.push_back({first, first + 1, first + 1});
      box_.add(boxes[i]);
    }
  }
  boxes_.emplace(box_corners_, box_diagonals_);
}

bool Scene_surface::has_color() const {
  return std::any_of(surfaces_.begin(), surfaces_.end(),
                     [](const Surface& surface) { return surface.has_color(); });
}

std::vector<Scene_point> Scene_surface::sample(std::size_t count) const {
  double total = 0;
  for (const Instance& instance : instances_) total += instance.area;
  std::vector<Scene_point> points;
  if (!(total > 0)) return points;
  // The instances of a surface share one set of its points, each as many as its area earns.
  std::vector<std::vector<Index>> instances_of(surfaces_.size());
  for (Index i = 0, s = 0; i < instances_.size(); ++i)
    instances_of[s += instances_[i].surface == &surfaces_[s] ? 0 : 1].push_back(i);
  for (std::size_t s = 0; s < surfaces_.size(); ++s) {
    std::vector<double> ends;
    for (const Index i : instances_of[s])
      ends.push_back((ends.empty() ? 0 : ends.back()) + instances_[i].area);
    const auto own =
        static_cast<std::size_t>(std::ceil(static_cast<double>(count) * (ends.back() / total)));
    for (const Surface_sample& sample : sample_surface(surfaces_[s].tree(), own).samples) {
      const auto drawn =
          std::lower_bound(ends.begin(), ends.end(), unit_random(~points.size()) * ends.back());
      points.push_back({instances_of[s][static_cast<std::size_t>(drawn - ends.begin())],
                        sample.face, sample.barycentric});
    }
  }
  std::vector<Index> rank(instances_.size());
  for (Index i = 0; i < rank.size(); ++i) rank[boxes_->face_in_order(i)] = i;
  if (rank.size() > 1)
    std::stable_sort(points.begin(), points.end(), [&](const Scene_point& a, const Scene_point& b) {
      return rank[a.instance] < rank[b.instance];
    });
  return points;
}

void Scene_surface::improve(const Vec3& p, Index instance, Index hint, Scene_point& near,
                            double& least) const {
  const Instance& own = instances_[instance];
  const Vec3 local = own.inverse.point(p);
  const auto offer = [&](Index face) {
    const Projection found = project(p, corners(instance, face));
    if (found.squared_distance >= least) return;
    least = found.squared_distance;
    near = {instance, face, found.barycentric};
  };
  offer(own.surface->tree().closest(local, hint).face);
  // Out of proportion, the closest point in the mesh's own coordinates is only a first guess.
  if (!own.placement.keeps_angles())
    own.surface->tree().for_each_near(own.inverse.box(Box{p, p}.widened(std::sqrt(least))), offer);
}

double Scene_surface::move_to_closest(const Vec3& p, Scene_point& near) const {
  assert(!instances_.empty());
  double least = infinity;
  const Index first = near.instance;
  improve(p, first, near.face, near, least);
  if (instances_.size() == 1) return least;
  std::vector<std::pair<double, Index>> others;
  boxes_->for_each_near(Box{p, p}.widened(std::sqrt(least)), [&](Index i) {
    if (i != first) others.emplace_back(squared_distance_to_box(p, boxes_->corners(i)), i);
  });
  std::sort(others.begin(), others.end());
  for (const auto& [distance, i] : others) {
    if (distance < least) improve(p, i, no_index, near, least);
  }
  return least;
}

}  // namespace whittle::internal
