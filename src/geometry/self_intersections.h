// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle_tree.h"

namespace whittle::internal {

using Face_pair = std::array<Index, 2>;

/// Exactly: whether two triangles have any point in common besides the corners and the edge that
/// they share by index. One without area intersects nothing, and neither does a copy.
bool triangles_intersect(const Triangle& a, const Corners& at_a, const Triangle& b,
                         const Corners& at_b);

/// Whether the faces (a, b, c) and (a, b, d) meet at under 0.1 degrees. Gmsh takes them for
/// intersecting, and rounding may make them so.
bool nearly_folded(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d);

/// The pairs of faces that intersect, in order, the lower face first. With `suspects`, only those
/// pairs in which one face is among them.
std::vector<Face_pair> find_self_intersections(const std::vector<Vec3>& positions,
                                               const std::vector<Triangle>& triangles,
                                               const std::vector<Index>* suspects = nullptr);

/// One such pair, always the same. A mesh can have far more of them than faces.
std::optional<Face_pair> first_self_intersection(const std::vector<Vec3>& positions,
                                                 const std::vector<Triangle>& triangles);
/// Whether there is one.
bool intersects_itself(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles);

}  // namespace whittle::internal
