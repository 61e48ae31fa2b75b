// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {

/// The length on the surface of one unit of texture, over the faces that have any. `rows` has the
/// rows of `texcoord` at each face's corners.
inline double surface_per_texture_unit(const std::vector<Vec3>& positions,
                                       const std::vector<Triangle>& triangles,
                                       const std::vector<Triangle>& rows,
                                       const Attribute& texcoord) {
  double surface_area = 0;
  double texture_area = 0;
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    const Triangle& w = rows[f];
    const double mapped = 0.5 * std::abs(signed_area(row_of(texcoord, w[0]), row_of(texcoord, w[1]),
                                                     row_of(texcoord, w[2])));
    texture_area += mapped;
    if (mapped > 0) surface_area += area(corners_of(positions, triangles[f]));
  }
  return texture_area > 0 ? std::sqrt(surface_area / texture_area) : 0;
}

}  // namespace whittle::internal
