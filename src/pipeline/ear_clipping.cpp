// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/ear_clipping.h"

#include <fmt/format.h>

#include "geometry/ear_clipping.h"
#include "geometry/triangle.h"
#include "whittle/error.h"

namespace whittle {

std::vector<Triangle> triangulate_polygon(const Polygon_ring& outline,
                                          const std::vector<Polygon_ring>& holes) {
  internal::Polygon polygon;
  for (std::size_t i = 0; i <= holes.size(); ++i) {
    const Polygon_ring& ring = i == 0 ? outline : holes[i - 1];
    internal::Loop& loop = polygon.loops.emplace_back();
    double area = 0;
    for (std::size_t k = 0; k < ring.size(); ++k) {
      area +=
          internal::signed_area(ring[0].data(), ring[k].data(), ring[(k + 1) % ring.size()].data());
      loop.push_back(static_cast<Index>(polygon.points.size()));
      polygon.points.push_back(ring[k]);
    }
    if (ring.size() < 3 || !std::isfinite(area))
      throw Input_error(fmt::format("ring {}: it needs three or more finite corners", i));
    if ((area < 0) == (i == 0)) std::reverse(loop.begin(), loop.end());
  }
  std::optional<std::vector<Triangle>> triangles = internal::clip_ears(polygon);
  if (!triangles) throw Input_error("the polygon intersects itself");
  return std::move(*triangles);
}

}  // namespace whittle
