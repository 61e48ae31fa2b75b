// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/weld_scene.h"

#include "mesh/validate.h"

namespace whittle::internal {

std::optional<double> weld_tolerance(double scale, const std::optional<Length>& tolerance,
                                     double diagonal) {
  if (!tolerance) return std::nullopt;
  return tolerance->in_units(diagonal) / scale;
}

Repairs weld_scene(Scene_data& scene, const std::optional<Length>& tolerance,
                   const std::function<void(const Repairs&)>& check) {
  const double diagonal = tolerance ? scene.bounding_box().diagonal() : 0;
  std::vector<std::pair<Part*, Indexed_mesh>> mended;
  Repairs repairs;
  for (Part& part : scene.parts) {
    Welding welding =
        weld_vertices(part.mesh, weld_tolerance(part.largest_scale(), tolerance, diagonal));
    require_a_face_left(part.mesh, welding);
    std::optional<Stitched_mesh> stitched = stitch_t_junctions(part.mesh, welding);
    if (welding.moved == 0 && !stitched) continue;
    Indexed_mesh& mesh =
        mended.emplace_back(&part, stitched ? std::move(stitched->mesh) : Indexed_mesh(part.mesh))
            .second;
    const std::size_t faces = mesh.triangles.size();
    apply_welding(mesh, welding);
    repairs.add({welding.moved, welding.farthest * part.largest_scale(),
                 faces - mesh.triangles.size(), 0, 0, 0, stitched ? stitched->junctions : 0});
  }
  if (check) check(repairs);
  for (auto& [part, mesh] : mended) part->mesh = std::move(mesh);
  return repairs;
}

}  // namespace whittle::internal
