// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/kept_planes.h"

namespace whittle::internal {

bool keeps_planes(const std::vector<Kept_plane>& planes, Plane_set own, const Vec3& p,
                  double slack) {
  for (const Kept_plane& plane : planes) {
    const double height = height_over(plane, p);
    if (((own & 1U) != 0 ? std::abs(height) : plane.bounds ? height : 0) > plane.tolerance + slack)
      return false;
    own >>= 1U;
  }
  return true;
}

Plane_set planes_that_hold(const std::vector<Kept_plane>& planes, Plane_set own, const Vec3& p) {
  for (std::size_t i = 0; i < planes.size(); ++i) {
    if (planes[i].bounds && height_over(planes[i], p) > 0) own |= Plane_set{1} << i;
  }
  return own;
}

Vec3 snapped_to_planes(const std::vector<Kept_plane>& planes, Plane_set own, Vec3 p) {
  // Each step is square to the normals before it, and so stays in their planes.
  std::array<Vec3, 3> fixed{};
  std::size_t count = 0;
  const auto enter = [&](const Kept_plane& plane) {
    Vec3 free = plane.normal;
    for (const Vec3& direction : fixed) free -= dot(free, direction) * direction;
    if (count == 3 || squared_length(free) < 1e-6) return;
    p -= (height_over(plane, p) / dot(plane.normal, free)) * free;
    fixed[count++] = normalized(free);
  };
  for_each_plane(planes, own, enter);
  const Plane_set passed = planes_that_hold(planes, 0, p) & ~own;
  for_each_plane(planes, passed, enter);
  // A plane square to an axis is met bit for bit.
  for_each_plane(planes, own | passed, [&](const Kept_plane& plane) {
    for (std::size_t d = 0; d < 3; ++d) {
      if (std::abs(plane.normal[d]) == 1 && std::abs(height_over(plane, p)) <= 1e-12 * length(p))
        p[d] = plane.normal[d] * plane.offset + 0.0;
    }
  });
  return p;
}

}  // namespace whittle::internal
