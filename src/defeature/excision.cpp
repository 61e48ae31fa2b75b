// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/excision.h"

#include <map>
#include <set>

#include "geometry/predicates.h"
#include "geometry/self_intersections.h"
#include "mesh/adjacency.h"
#include "mesh/attribute_table.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

void add_cap(const Reduced_mesh& work, const Cap& cap, std::map<Vec3, Index>& added,
             Reduced_mesh& result) {
  const Wedge_mesh& from = work.mesh;
  Wedge_mesh& to = result.mesh;
  std::vector<Index> vertices;
  std::vector<Index> wedges;
  for (const Halfedge h : cap.halfedges) {
    vertices.push_back(from.triangles[h / 3][h % 3]);
    if (!from.wedges.empty()) wedges.push_back(from.wedges[h / 3][h % 3]);
  }
  for (const Vec3& p : cap.inner) {
    const auto [entry, is_new] = added.try_emplace(p, to.positions.size());
    vertices.push_back(entry->second);
    if (is_new) {
      to.positions.push_back(p);
      result.source_vertex.push_back(no_index);
      if (!to.locked.empty()) to.locked.push_back(false);
    }
    if (from.wedges.empty()) continue;
    // The rim's attributes, blended by nearness.
    const Attribute_table rim(
        from.attributes,
        {wedges.begin(), wedges.begin() + static_cast<std::ptrdiff_t>(cap.halfedges.size())});
    Triangle corners{};
    Vec3 weights{};
    for (std::size_t k = 0; k < 3; ++k) {
      corners[k] = static_cast<Index>(k * cap.halfedges.size() / 3);
      weights[k] = 1 / (length(to.positions[vertices[corners[k]]] - p) + 1e-300);
    }
    std::vector<double> row(rim.width());
    rim.interpolate(corners, (1 / (weights[0] + weights[1] + weights[2])) * weights, row.data());
    wedges.push_back(static_cast<Index>(row_count(to.attributes[0])));
    append_row(to.attributes, row.data());
  }
  for (std::size_t i = 0; i < cap.triangles.size(); ++i) {
    const Triangle& t = cap.triangles[i];
    const Index beside =
        cap.extended_faces.empty()
            ? cap.halfedges[std::min({t[0], t[1], t[2]}) % cap.halfedges.size()] / 3
            : cap.extended_faces[i];
    to.triangles.push_back({vertices[t[0]], vertices[t[1]], vertices[t[2]]});
    if (!from.wedges.empty()) to.wedges.push_back({wedges[t[0]], wedges[t[1]], wedges[t[2]]});
    if (!from.face_groups.empty()) to.face_groups.push_back(from.face_groups[beside]);
    result.source_face.push_back(work.source_face[beside]);
  }
}

}  // namespace

std::vector<Index> faces_left(std::size_t faces, const std::vector<Excision>& excisions) {
  std::vector<bool> gone(faces);
  for (const Excision& excision : excisions) {
    for (const Index f : excision.faces) gone[f] = true;
  }
  std::vector<Index> kept;
  for (Index f = 0; f < gone.size(); ++f) {
    if (!gone[f]) kept.push_back(f);
  }
  return kept;
}

Reduced_mesh excised(const Reduced_mesh& work, const std::vector<Excision>& excisions) {
  const std::vector<Index> kept = faces_left(work.mesh.triangles.size(), excisions);
  const Wedge_mesh& mesh = work.mesh;
  Reduced_mesh result{
      {mesh.positions, select(mesh.triangles, kept), select(mesh.wedges, kept), mesh.attributes,
       select(mesh.face_groups, kept), mesh.locked, mesh.position_type},
      work.source_vertex,
      select(work.source_face, kept)};
  for (const Excision& excision : excisions) {
    std::map<Vec3, Index> added;
    for (const Cap& cap : excision.caps) add_cap(work, cap, added, result);
  }
  return result;
}

Corners corners_of(const Patch_surface& surface, const Cap& cap, const Triangle& t) {
  const auto point = [&](Index i) {
    return i < cap.halfedges.size() ? surface.position(cap.halfedges[i])
                                    : cap.inner[i - cap.halfedges.size()];
  };
  return {point(t[0]), point(t[1]), point(t[2])};
}

std::vector<std::size_t> unsafe_excisions(const Reduced_mesh& work,
                                          const std::vector<Excision>& excisions) {
  std::set<std::size_t> unsafe;
  std::vector<std::size_t> owner;
  for (std::size_t i = 0; i < excisions.size(); ++i) {
    for (const Cap& cap : excisions[i].caps) {
      owner.insert(owner.end(), cap.triangles.size(), i);
      if (cap.triangles.empty()) unsafe.insert(i);
    }
  }
  if (excisions.empty()) return {};
  const Wedge_mesh mesh = excised(work, excisions).mesh;
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  const auto first = static_cast<Index>(mesh.triangles.size() - owner.size());
  for (Halfedge h = 3 * first; h < adjacency.halfedges(); ++h) {
    const std::size_t i = owner[h / 3 - first];
    const Halfedge other = adjacency.opposite(h);
    if (other == no_index || adjacency.apex(other) == adjacency.apex(h) ||
        (h % 3 == 0 && !excisions[i].may_be_flat &&
         is_flat(corners_of(mesh.positions, mesh.triangles[h / 3]))))
      unsafe.insert(i);
  }
  std::set<std::uint64_t> open_edges;
  for (Halfedge h = 0; h < 3 * first; ++h) {
    if (adjacency.is_border(h))
      open_edges.insert(edge_key(adjacency.source(h), adjacency.target(h)));
  }
  for (std::size_t i = 0; i < excisions.size() && !open_edges.empty(); ++i) {
    for (const Index f : excisions[i].faces) {
      const Triangle& t = work.mesh.triangles[f];
      if (open_edges.count(edge_key(t[0], t[1])) + open_edges.count(edge_key(t[1], t[2])) +
              open_edges.count(edge_key(t[2], t[0])) >
          0)
        unsafe.insert(i);
    }
  }
  std::vector<Index> caps(owner.size());
  std::iota(caps.begin(), caps.end(), first);
  for (const Face_pair& pair : find_self_intersections(mesh.positions, mesh.triangles, &caps))
    unsafe.insert(owner[pair[1] - first]);
  return {unsafe.begin(), unsafe.end()};
}

}  // namespace whittle::internal
