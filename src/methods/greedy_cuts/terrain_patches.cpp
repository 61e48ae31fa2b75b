// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/terrain_patches.h"

#include <algorithm>
#include <numeric>

#include "support/select.h"

namespace whittle::internal {
namespace {

/// Faces that meet at more than this many degrees have a sharp edge.
constexpr double sharp_angle = 50;
/// A patch under this share of the area is a scrap, unless it has no neighbour but across sharp
/// edges.
constexpr double scrap_share = 0.02;

}  // namespace

Partition terrain_patches(const Patch_surface& surface) {
  const double sharp_cosine = std::cos(radians(sharp_angle));
  Partition partition = grow_patches(surface, {0, sharp_cosine, 0});
  std::vector<Index>& patch_of = partition.patch_of_face;
  std::vector<Vec3> normals(surface.faces());
  std::vector<double> areas(partition.normals.size());
  for (Index f = 0; f < surface.faces(); ++f) {
    normals[f] = normalized(area_normal(surface.corners(f)));
    areas[patch_of[f]] += area(surface.corners(f));
  }
  const double least_area = scrap_share * std::accumulate(areas.begin(), areas.end(), 0.0);

  // The large patches grow on at once. Where they cannot, the largest scrap becomes one.
  std::vector<bool> settled(surface.faces());
  std::vector<Index> order = all_indices(surface.faces());
  std::stable_sort(order.begin(), order.end(),
                   [&](Index f, Index g) { return areas[patch_of[f]] > areas[patch_of[g]]; });
  std::vector<Index> wave;
  for (auto seed = order.begin(); seed != order.end();) {
    wave.clear();
    for (; seed != order.end() && (wave.empty() || areas[patch_of[*seed]] >= least_area); ++seed) {
      if (!settled[*seed]) settled[wave.emplace_back(*seed)] = true;
    }
    for (std::size_t i = 0; i < wave.size(); ++i) {
      for (Halfedge h = 3 * wave[i]; h < 3 * wave[i] + 3; ++h) {
        if (surface.across(h) == no_index) continue;
        const Index f = surface.across(h) / 3;
        if (settled[f] || (dot(normals[f], normals[h / 3]) < sharp_cosine && normals[f] != Vec3{} &&
                           normals[h / 3] != Vec3{}))
          continue;
        patch_of[f] = patch_of[h / 3];
        settled[wave.emplace_back(f)] = true;
      }
    }
  }
  return partition;
}

}  // namespace whittle::internal
