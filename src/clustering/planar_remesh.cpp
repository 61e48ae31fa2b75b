// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/planar_remesh.h"

#include "clustering/patch_improvement.h"
#include "clustering/patch_mesher.h"
#include "geometry/self_intersections.h"

namespace whittle::internal {

std::vector<Triangle> remesh_planar_patches(Patch_layout& layout, double tolerance) {
  const Patch_surface& surface = layout.surface();
  const Wedge_mesh& mesh = surface.mesh();
  std::vector<bool> settled;
  std::vector<Index> untouched;
  for (;;) {
    std::vector<Triangle> corners = round_off_slivers(
        layout,
        mesh_patches(layout, tolerance, fill_with_ears, Refinement::original_faces, untouched));
    const std::vector<Face_pair> intersections =
        find_self_intersections(mesh.positions, surface.triangles_between(corners));
    if (!intersections.empty() && settled.empty()) {
      settled.resize(layout.size());
      for (const Face_pair& pair : find_self_intersections(mesh.positions, mesh.triangles))
        settled[layout.patch_of(pair[0])] = settled[layout.patch_of(pair[1])] = true;
    }
    const std::size_t before = untouched.size();
    for (const Face_pair& pair : intersections) {
      for (const Index f : pair) {
        const Index patch = layout.patch_of(corners[f][0] / 3);
        if (!settled[patch]) untouched.push_back(patch);
        settled[patch] = true;
      }
    }
    if (untouched.size() == before) return corners;
  }
}

}  // namespace whittle::internal
