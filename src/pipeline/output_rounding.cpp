// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/output_rounding.h"

#include <fmt/format.h>

#include "geometry/predicates.h"
#include "geometry/self_intersections.h"
#include "mesh/weld.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr const char* wider_formats = "PLY, OBJ, OFF and STL as text (--ascii) hold every digit";

std::size_t count_faults(const Indexed_mesh& mesh) {
  const Welding welding = weld_vertices(mesh, 0.0);
  std::vector<Triangle> triangles;
  std::size_t flat = 0;
  for (const Triangle& t : mesh.triangles) {
    triangles.push_back(welding(t));
    flat += is_flat(corners_of(mesh.positions, t)) ? 1 : 0;
  }
  return flat + find_self_intersections(mesh.positions, triangles).size();
}

}  // namespace

double error_used_before(double by_rounding, double by_welding, double budgeted, const Box& box,
                         const Must_keep& keep) {
  const double used = by_rounding + by_welding;
  if (!keep.error || used + budgeted <= keep.error->in_units(box.diagonal()))
    return used + budgeted;
  if (by_rounding > by_welding)
    throw Option_error(fmt::format(
        "rounding for the output moves vertices by {:.3g}, which is more than the error allows; {}",
        used, wider_formats));
  throw Option_error(fmt::format(
      "welding and rounding move vertices by {:.3g}, which is more than the error allows", used));
}

void check_rounding_keeps_faces_apart(const Scene_data& scene, const Must_keep& keep,
                                      std::vector<std::string>& warnings) {
  for (const Part& part : scene.parts) {
    const std::size_t faults = part.unrounded ? count_faults(part.mesh) : 0;
    if (faults == 0 || faults <= count_faults(*part.unrounded)) continue;
    std::string message = fmt::format(
        "rounding for the output moves vertices by {:.3g}, which makes faces intersect or flattens "
        "them; {}",
        scene.rounding, wider_formats);
    if (keep.intersections == Intersections::none_in_the_file) throw Option_error(message);
    warnings.push_back(std::move(message));
    return;
  }
}

}  // namespace whittle::internal
