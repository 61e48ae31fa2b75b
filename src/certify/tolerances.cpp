// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/tolerances.h"

#include "geometry/triangle.h"
#include "whittle/error.h"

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
  const auto found =
      std::find_if(mesh.attributes.begin(), mesh.attributes.end(),
                   [&](const Attribute& a) { return a.name == attribute && a.width == 1; });
  if (found == mesh.attributes.end())
    throw Option_error("no vertex attribute of one number is named '" + attribute + "'");
  for (const Triangle& w : mesh.wedges)
    result.of_face.push_back(
        safe(std::min({limit, scale * found->values[w[0]], scale * found->values[w[1]],
                       scale * found->values[w[2]]})));
  return result;
}

}  // namespace whittle::internal
