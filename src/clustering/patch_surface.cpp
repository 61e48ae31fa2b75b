// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_surface.h"

#include "mesh/attribute_table.h"
#include "support/parallel.h"

namespace whittle::internal {

Patch_surface::Patch_surface(const Wedge_mesh& mesh)
    : mesh_(mesh),
      adjacency_(mesh.triangles, mesh.positions.size()),
      walls_(adjacency_.sides()),
      pinned_(mesh.locked) {
  pinned_.resize(mesh.positions.size());
  const auto wedge = [&](Side s) { return mesh.wedges[s / 3][s % 3]; };
  parallel_for(walls_.size(), 65536, [&](std::size_t i) {
    const auto s = static_cast<Side>(i);
    const Side other = adjacency_.opposite(s);
    walls_[s] = other == no_index ||
                        (!mesh.face_groups.empty() &&
                         mesh.face_groups[s / 3] != mesh.face_groups[other / 3]) ||
                        (!mesh.wedges.empty() && (wedge(s) != wedge(Adjacency::next(other)) ||
                                                  wedge(other) != wedge(Adjacency::next(s))))
                    ? 1
                    : 0;
  });
  // Patches forget their inner vertices, so one that must stay gets walls around it.
  std::vector<bool> walled = pinned_;
  for (Side s = 0; s < walls_.size(); ++s) {
    if (walls_[s] == 0) continue;
    walled[vertex(s)] = false;
    if (!adjacency_.is_border(s) && adjacency_.opposite(s) == no_index)
      pinned_[vertex(s)] = pinned_[adjacency_.to(s)] = true;
  }
  const std::vector<bool> pinched = pinch_vertices();
  for (Index v = 0; v < pinched.size(); ++v) {
    if (!pinched[v]) continue;
    walled[v] = walled[v] || !pinned_[v];
    pinned_[v] = true;
  }
  if (std::find(walled.begin(), walled.end(), true) == walled.end()) return;
  for (Side s = 0; s < walls_.size(); ++s) {
    if (walled[vertex(s)] || walled[adjacency_.to(s)]) walls_[s] = 1;
  }
}

std::vector<bool> Patch_surface::pinch_vertices() const {
  std::vector<Index> corners(mesh_.positions.size());
  std::vector<Side> start(mesh_.positions.size(), no_index);
  for (Side s = 0; s < walls_.size(); ++s) {
    ++corners[vertex(s)];
    if (start[vertex(s)] == no_index || (walls_[s] != 0 && adjacency_.opposite(s) == no_index))
      start[vertex(s)] = s;
  }
  parallel_for(start.size(), 16384, [&](std::size_t v) {
    for (Side s = start[v]; s != no_index;) {
      --corners[v];
      s = walls_[Adjacency::previous(s)] == 0 ? adjacency_.around(Adjacency::previous(s))
                                              : adjacency_.opposite(Adjacency::previous(s));
      if (s == start[v]) break;
    }
  });
  return {corners.begin(), corners.end()};
}

Reduced_mesh Patch_surface::extract(const std::vector<Triangle>& corners) const {
  Reduced_mesh result;
  Wedge_mesh& out = result.mesh;
  out.position_type = mesh_.position_type;
  std::vector<Index> vertex_number(mesh_.positions.size(), no_index);
  std::vector<Index> wedge_number(mesh_.attributes.empty() ? 0 : row_count(mesh_.attributes[0]),
                                  no_index);
  std::vector<Index> rows;
  const auto number = [](Index& known, Index source, std::vector<Index>& sources) {
    if (known == no_index) {
      known = static_cast<Index>(sources.size());
      sources.push_back(source);
    }
    return known;
  };
  std::vector<bool> taken(faces());
  for (const Triangle& t : corners) {
    Triangle& vertices = out.triangles.emplace_back();
    if (!mesh_.wedges.empty()) out.wedges.emplace_back();
    for (std::size_t k = 0; k < 3; ++k) {
      vertices[k] = number(vertex_number[vertex(t[k])], vertex(t[k]), result.source_vertex);
      if (mesh_.wedges.empty()) continue;
      const Index w = mesh_.wedges[t[k] / 3][t[k] % 3];
      out.wedges.back()[k] = number(wedge_number[w], w, rows);
    }
    const Index source = (!taken[t[0] / 3] ? t[0] : !taken[t[1] / 3] ? t[1] : t[2]) / 3;
    taken[source] = true;
    result.source_face.push_back(source);
    if (!mesh_.face_groups.empty()) out.face_groups.push_back(mesh_.face_groups[source]);
  }
  for (const Index v : result.source_vertex) {
    out.positions.push_back(mesh_.positions[v]);
    out.locked.push_back(pinned_[v]);
  }
  out.attributes = select_rows(mesh_.attributes, rows);
  return result;
}

}  // namespace whittle::internal
