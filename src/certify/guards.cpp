// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/guards.h"

namespace whittle::internal {

void Guards::watch_intersections(const Corner_table& mesh) {
  std::vector<Vec3> positions(mesh.vertex_names());
  for (Index v = 0; v < mesh.vertices.size(); ++v)
    positions[mesh.vertex_name[v]] = mesh.position(v);
  std::vector<Triangle> triangles;
  std::vector<Index> names;
  for (const Corner_table::Face& face : mesh.faces) {
    triangles.push_back({mesh.vertex_name[face.vertices[0]], mesh.vertex_name[face.vertices[1]],
                         mesh.vertex_name[face.vertices[2]]});
    names.push_back(face.name);
  }
  intersections_.emplace(std::move(positions), std::move(triangles), std::move(names));
}

bool Guards::allow(const Corner_table& mesh, const std::array<Index, 2>& ends,
                   const std::array<Star, 2>& stars, Index kept, const Vec3& position,
                   Scratch& scratch, bool anyway) const {
  Local_change& change = scratch.change;
  change.old_faces.clear();
  change.new_faces.clear();
  change.corners.clear();
  change.vertices.clear();
  for (std::size_t end = 0; end < 2; ++end) {
    for (const Spoke& spoke : stars[end]) {
      const Index name = mesh.faces[face_of(spoke.corner)].name;
      const bool dies = spoke.touches(ends[1 - end]);
      if (!dies || end == 0) change.old_faces.push_back(name);
      if (dies) continue;
      change.new_faces.push_back(name);
      change.corners.push_back(
          {position, mesh.position(spoke.next), mesh.position(spoke.previous)});
      change.vertices.push_back(
          {mesh.vertex_name[kept], mesh.vertex_name[spoke.next], mesh.vertex_name[spoke.previous]});
    }
  }
  return (!error_ || error_->allows(change, scratch.error, anyway)) &&
         (!intersections_ || anyway || intersections_->allows(change));
}

void Guards::commit(Scratch& scratch) {
  if (error_) error_->commit(scratch.change, scratch.error);
  if (intersections_) intersections_->commit(scratch.change);
}

}  // namespace whittle::internal
