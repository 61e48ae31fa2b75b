// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_merging.h"

namespace whittle::internal {
namespace {

/// The halfedges that leave the ends of a disk's chains; empty if any chain is not straight.
std::vector<Halfedge> straight_corners(const Patch_layout& layout, Index patch, double tolerance) {
  std::vector<Halfedge> corners;
  if (layout.loops(patch).size() != 1) return corners;
  for (const Halfedge h : layout.loops(patch)[0]) {
    const Index v = layout.surface().vertex(h);
    if (!(layout.importance(v) > tolerance)) continue;
    if (!layout.ends_chain(v)) return {};
    corners.push_back(h);
  }
  return corners;
}

}  // namespace

void merge_patches(Patch_layout& layout, double tolerance, double least_cosine) {
  const Patch_surface& surface = layout.surface();
  tolerance = std::min<double>(tolerance, std::numeric_limits<float>::max());
  for (Index patch = 0; patch < layout.size(); ++patch) {
    // Comparing with the first normal keeps a row of merges from creeping around a curve.
    const Vec3 first_normal = normalized(layout.normal(patch));
    std::vector<Halfedge> corners = straight_corners(layout, patch, tolerance);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      if (surface.across(corners[i]) == no_index) continue;
      const Index other = layout.patch_of(surface.across(corners[i]) / 3);
      const Vec3 normal = normalized(layout.normal(other));
      if (std::min(dot(normal, first_normal), dot(normal, normalized(layout.normal(patch)))) <
          least_cosine)
        continue;
      std::size_t shared = 0;
      for (const Halfedge h : straight_corners(layout, other, tolerance)) {
        shared += static_cast<std::size_t>(
            std::count_if(corners.begin(), corners.end(),
                          [&](Halfedge own) { return surface.vertex(own) == surface.vertex(h); }));
      }
      const Loop& loop = layout.loops(patch)[0];
      const auto is_wall_to_other = [&](Halfedge h) {
        return surface.across(h) == no_index && surface.adjacency().opposite(h) != no_index &&
               layout.patch_of(surface.adjacency().opposite(h) / 3) == other;
      };
      const auto chains = std::count_if(corners.begin(), corners.end(), [&](Halfedge h) {
        return surface.across(h) != no_index && layout.patch_of(surface.across(h) / 3) == other;
      });
      if (shared != 2 || chains != 1 || std::any_of(loop.begin(), loop.end(), is_wall_to_other))
        continue;
      layout.merge(patch, other);
      corners = straight_corners(layout, patch, tolerance);
    }
  }
}

}  // namespace whittle::internal
