// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/guards.h"

namespace whittle::internal {

void Guards::watch_crossings(const Collapse_mesh& mesh) {
  std::vector<Vec3> positions(
      *std::max_element(mesh.source_vertex.begin(), mesh.source_vertex.end()) + 1);
  for (Index v = 0; v < mesh.vertices.size(); ++v)
    positions[mesh.source_vertex[v]] = mesh.position(v);
  std::vector<Triangle> triangles;
  std::vector<Index> names;
  for (const Collapse_mesh::Face& face : mesh.faces) {
    triangles.push_back({mesh.source_vertex[face.vertices[0]], mesh.source_vertex[face.vertices[1]],
                         mesh.source_vertex[face.vertices[2]]});
    names.push_back(face.source);
  }
  crossings_.emplace(std::move(positions), std::move(triangles), std::move(names));
}

bool Guards::allow(const Collapse_mesh& mesh, const std::array<Index, 2>& ends,
                   const std::array<Star, 2>& stars, Index kept, const Vec3& position,
                   Scratch& scratch, bool anyway) const {
  Local_change& change = scratch.change;
  change.old_faces.clear();
  change.new_faces.clear();
  change.corners.clear();
  change.vertices.clear();
  for (std::size_t end = 0; end < 2; ++end) {
    for (const Spoke& spoke : stars[end]) {
      const Index name = mesh.faces[face_of(spoke.corner)].source;
      const bool dies = spoke.touches(ends[1 - end]);
      if (!dies || end == 0) change.old_faces.push_back(name);
      if (dies) continue;
      change.new_faces.push_back(name);
      change.corners.push_back(
          {position, mesh.position(spoke.next), mesh.position(spoke.previous)});
      change.vertices.push_back({mesh.source_vertex[kept], mesh.source_vertex[spoke.next],
                                 mesh.source_vertex[spoke.previous]});
    }
  }
  return (!error_ || error_->allows(change, scratch.error, anyway)) &&
         (!crossings_ || anyway || crossings_->allows(change));
}

void Guards::commit(Scratch& scratch) {
  if (error_) error_->commit(scratch.change, scratch.error);
  if (crossings_) crossings_->commit(scratch.change);
}

}  // namespace whittle::internal
