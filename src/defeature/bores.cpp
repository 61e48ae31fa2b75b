// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/bores.h"

#include <map>

namespace whittle::internal {

std::optional<Bore> bore_of(const Workpiece& piece, const std::vector<Index>& faces,
                            Feature_kind kind) {
  struct Sums {
    double area = 0;
    Vec3 normal{};
    double height = 0;
  };
  const double side = kind == Feature_kind::bump || kind == Feature_kind::strut ? 1 : -1;
  std::map<Index, Sums> cylinders;
  for (const Index f : faces) {
    const Index number = piece.surface_at(f);
    if (number == no_index || piece.recognised(number).primitive.kind != Surface_kind::cylinder ||
        piece.recognised(number).side != side)
      continue;
    const Corners t = piece.surface().corners(f);
    Sums& sums = cylinders[number];
    sums.area += area(t);
    sums.normal += 0.5 * area_normal(t);
    sums.height += area(t) * piece.recognised(number).primitive.profile(centroid(t))[1];
  }
  std::optional<Bore> bore;
  for (const auto& [number, sums] : cylinders) {
    const Primitive& cylinder = piece.recognised(number).primitive;
    // The mean normal of half a cylinder has the length 2 / pi.
    if (length(sums.normal) < 0.6 * sums.area && (!bore || 2 * cylinder.radius < bore->diameter))
      bore = {2 * cylinder.radius, cylinder.origin + (sums.height / sums.area) * cylinder.axis,
              cylinder.axis};
  }
  return bore;
}

}  // namespace whittle::internal
