// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/precision.h"

#include <fmt/format.h>

#include "geometry/triangle.h"

namespace whittle::internal {

double float_rounding_loss(const Indexed_mesh& mesh) {
  double lost = 0;
  for (const Vec3& p : mesh.positions)
    lost = std::max(lost, squared_length(rounded_to_float(p) - p));
  return std::sqrt(lost);
}

bool loses_detail_in_float(const Indexed_mesh& mesh) {
  return float_rounding_loss(mesh) > 1e-6 * bounding_box(mesh.positions, mesh.triangles).diagonal();
}

double round_to_float(Part& part) {
  const double loss = float_rounding_loss(part.mesh);
  if (loss > 0)
    part.unrounded = std::make_shared<const Indexed_mesh>(
        Indexed_mesh{part.mesh.positions, part.mesh.triangles});
  for (Vec3& p : part.mesh.positions) p = rounded_to_float(p);
  part.mesh.position_type = Scalar_type::float32;
  return loss;
}

std::string float_warning(const std::filesystem::path& path, double loss) {
  return fmt::format(
      "{}: binary STL holds only floats, which moves vertices by up to {:.2g}; text keeps them",
      path.string(), loss);
}

Vec3 origin_for_float(const Indexed_mesh& mesh) {
  // An offset that is a float itself survives readers that hold nodes in floats.
  return loses_detail_in_float(mesh)
             ? rounded_to_float(bounding_box(mesh.positions, mesh.triangles).center())
             : Vec3{};
}

void recentre(Part& part, const Vec3& origin) {
  for (Vec3& p : part.mesh.positions) p -= origin;
  for (Transform& placement : part.placements) placement.shift = placement.point(origin);
}

}  // namespace whittle::internal
