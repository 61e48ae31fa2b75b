// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/vec3.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Whether `p` lies in the planes of `own` and behind those that bound, with `slack` to spare.
bool keeps_planes(const std::vector<Kept_plane>& planes, Plane_set own, const Vec3& p,
                  double slack = 0);

/// `own`, and the bounding planes that `p` has passed.
Plane_set planes_that_hold(const std::vector<Kept_plane>& planes, Plane_set own, const Vec3& p);

/// The nearest point that is in all of those planes, if they have one.
Vec3 snapped_to_planes(const std::vector<Kept_plane>& planes, Plane_set own, Vec3 p);

template <class Visit>
void for_each_plane(const std::vector<Kept_plane>& planes, Plane_set set, const Visit& visit) {
  for (; set != 0; set &= set - 1) visit(planes[static_cast<std::size_t>(__builtin_ctzll(set))]);
}

inline double height_over(const Kept_plane& plane, const Vec3& p) {
  return dot(plane.normal, p) - plane.offset;
}

}  // namespace whittle::internal
