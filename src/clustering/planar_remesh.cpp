// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/planar_remesh.h"

#include "clustering/patch_improvement.h"
#include "clustering/patch_mesher.h"
#include "geometry/crossings.h"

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
    std::vector<Triangle> triangles;
    triangles.reserve(corners.size());
    for (const Triangle& t : corners)
      triangles.push_back({surface.vertex(t[0]), surface.vertex(t[1]), surface.vertex(t[2])});
    const std::vector<Face_pair> crossings = find_crossings(mesh.positions, triangles);
    if (!crossings.empty() && settled.empty()) {
      settled.resize(layout.size());
      for (const Face_pair& pair : find_crossings(mesh.positions, mesh.triangles))
        settled[layout.patch_of(pair[0])] = settled[layout.patch_of(pair[1])] = true;
    }
    const std::size_t before = untouched.size();
    for (const Face_pair& pair : crossings) {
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
