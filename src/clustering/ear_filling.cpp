// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_mesher.h"
#include "geometry/predicates.h"

namespace whittle::internal {

std::optional<std::vector<Triangle>> fill_with_ears(const Patch_layout& layout,
                                                    const Patch_outline& outline) {
  const Patch_surface& surface = layout.surface();
  const Vec3& normal = layout.normal(outline.patch);
  if (normal == Vec3{}) return std::nullopt;
  const Plane_frame frame(surface.position(outline.loops[0][0]), normal);
  Polygon polygon;
  std::vector<Halfedge> corners;
  std::vector<Index> next;
  std::size_t outer_loops = 0;
  for (const Loop& halfedges : outline.loops) {
    Loop& loop = polygon.loops.emplace_back();
    for (const Halfedge h : halfedges) {
      loop.push_back(static_cast<Index>(corners.size()));
      next.push_back(loop.back() + 1);
      corners.push_back(h);
      polygon.points.push_back(frame(surface.position(h)));
    }
    next.back() = loop[0];
    double turning = 0;
    for (std::size_t i = 2; i < loop.size(); ++i)
      turning += signed_area(polygon.points[loop[0]].data(), polygon.points[loop[i - 1]].data(),
                             polygon.points[loop[i]].data());
    if (!(turning > 0)) continue;
    ++outer_loops;
    std::swap(loop, polygon.loops[0]);
  }
  if (outer_loops != 1) return std::nullopt;

  auto triangles = clip_ears(polygon, [&](const Triangle& t) {
    const Triangle vertices{surface.vertex(corners[t[0]]), surface.vertex(corners[t[1]]),
                            surface.vertex(corners[t[2]])};
    const Corners at = corners_of(surface.mesh().positions, vertices);
    // An edge without length is collapsed later, and its faces with it.
    const bool pinched = at[0] == at[1] || at[1] == at[2] || at[2] == at[0];
    if (repeats_a_vertex(vertices) || (!pinched && roundness(at) < 1e-13)) return false;
    for (std::size_t k = 0; k < 3; ++k) {
      if (next[t[k]] != t[next_corner(k)] &&
          !outline.may_join(vertices[k], vertices[next_corner(k)]))
        return false;
    }
    return true;
  });
  if (!triangles) return std::nullopt;
  for (Triangle& t : *triangles) t = {corners[t[0]], corners[t[1]], corners[t[2]]};
  return triangles;
}

}  // namespace whittle::internal
