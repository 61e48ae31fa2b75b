// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_surface.h"

#include "mesh/attribute_table.h"
#include "mesh/fans.h"
#include "support/parallel.h"

namespace whittle::internal {

Patch_surface::Patch_surface(const Wedge_mesh& mesh)
    : mesh_(mesh),
      adjacency_(mesh.triangles, mesh.positions.size()),
      walls_(adjacency_.halfedges()),
      pinned_(mesh.locked) {
  pinned_.resize(mesh.positions.size());
  const auto wedge = [&](Halfedge h) { return mesh.wedges[h / 3][h % 3]; };
  parallel_for(walls_.size(), 65536, [&](std::size_t i) {
    const auto h = static_cast<Halfedge>(i);
    const Halfedge other = adjacency_.opposite(h);
    walls_[h] = other == no_index ||
                        (!mesh.face_groups.empty() &&
                         mesh.face_groups[h / 3] != mesh.face_groups[other / 3]) ||
                        (!mesh.wedges.empty() && (wedge(h) != wedge(Adjacency::next(other)) ||
                                                  wedge(other) != wedge(Adjacency::next(h))))
                    ? 1
                    : 0;
  });
  // Patches forget their inner vertices, so one that must stay gets walls around it.
  std::vector<bool> walled = pinned_;
  for (Halfedge h = 0; h < walls_.size(); ++h) {
    if (walls_[h] == 0) continue;
    walled[vertex(h)] = false;
    if (!adjacency_.is_border(h) && adjacency_.opposite(h) == no_index)
      pinned_[vertex(h)] = pinned_[adjacency_.target(h)] = true;
  }
  const std::vector<bool> pinched = pinch_vertices();
  for (Index v = 0; v < pinched.size(); ++v) {
    if (!pinched[v]) continue;
    walled[v] = walled[v] || !pinned_[v];
    pinned_[v] = true;
  }
  if (std::find(walled.begin(), walled.end(), true) == walled.end()) return;
  for (Halfedge h = 0; h < walls_.size(); ++h) {
    if (walled[vertex(h)] || walled[adjacency_.target(h)]) walls_[h] = 1;
  }
}

std::vector<bool> Patch_surface::pinch_vertices() const {
  std::vector<Index> corners(mesh_.positions.size());
  std::vector<Halfedge> start(mesh_.positions.size(), no_index);
  for (Halfedge h = 0; h < walls_.size(); ++h) {
    ++corners[vertex(h)];
    start[vertex(h)] = h;
  }
  // What one fan leaves of a vertex's corners belongs to another.
  const auto passes = [&](Halfedge h, Halfedge other) {
    return walls_[h] == 0 || Oriented_edges{adjacency_}(h, other);
  };
  parallel_for(start.size(), 16384, [&](std::size_t v) {
    if (start[v] != no_index)
      for_each_in_fan(adjacency_, start[v], passes, [&](Halfedge /*corner*/) { --corners[v]; });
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
