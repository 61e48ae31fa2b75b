// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/weld_scene.h"

#include "mesh/validate.h"

namespace whittle::internal {

std::optional<double> weld_tolerance(const Part& part, const std::optional<Length>& tolerance,
                                     double diagonal) {
  if (!tolerance) return std::nullopt;
  check_length(tolerance, "the weld tolerance");
  return tolerance->in_units(diagonal) / part.largest_scale();
}

Repairs weld_scene(Scene_data& scene, const std::optional<Length>& tolerance) {
  const double diagonal = tolerance ? scene.bounding_box().diagonal() : 0;
  std::vector<Welding> weldings;
  for (const Part& part : scene.parts) {
    const Welding& welding =
        weldings.emplace_back(weld_vertices(part.mesh, weld_tolerance(part, tolerance, diagonal)));
    require_a_face_left(part.mesh, welding);
  }
  Repairs repairs;
  for (std::size_t i = 0; i < weldings.size(); ++i) {
    Indexed_mesh& mesh = scene.parts[i].mesh;
    const std::size_t faces = mesh.triangles.size();
    if (weldings[i].moved > 0) apply_welding(mesh, weldings[i]);
    repairs.add({weldings[i].moved, weldings[i].farthest * scene.parts[i].largest_scale(),
                 faces - mesh.triangles.size()});
  }
  return repairs;
}

}  // namespace whittle::internal
