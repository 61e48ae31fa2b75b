// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/tolerances.h"

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {

Tolerances tolerances_for(const Wedge_mesh& mesh, double limit, const std::string& attribute,
                          double scale, double used) {
  // The proofs are made in doubles; this covers their rounding many times over.
  const Box box = bounding_box(mesh.positions, mesh.triangles);
  const auto safe = [&](double x) {
    return std::max(0.0, (1 - 1e-6) * (x - used) - 1e-13 * (length(box.center()) + box.diagonal()));
  };
  Tolerances result{safe(limit)};
  if (attribute.empty()) return result;
  const std::vector<double>& values = named_scalar(mesh.attributes, attribute).values;
  for (const Triangle& w : mesh.wedges)
    result.of_face.push_back(
        safe(std::min({limit, scale * values[w[0]], scale * values[w[1]], scale * values[w[2]]})));
  return result;
}

}  // namespace whittle::internal
