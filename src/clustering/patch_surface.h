// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/adjacency.h"

namespace whittle::internal {

/// A mesh as patches see it: which halfedges they may grow across, and which vertices must stay.
class Patch_surface {
 public:
  /// `mesh` must outlive this.
  explicit Patch_surface(const Wedge_mesh& mesh);

  const Wedge_mesh& mesh() const { return mesh_; }
  const Adjacency& adjacency() const { return adjacency_; }
  std::size_t faces() const { return mesh_.triangles.size(); }
  /// A halfedge's number is also that of the corner that it leaves.
  Index vertex(Halfedge h) const { return adjacency_.source(h); }
  const Vec3& position(Halfedge h) const { return mesh_.positions[vertex(h)]; }
  Corners corners(Index face) const { return corners_of(mesh_.positions, mesh_.triangles[face]); }
  /// The triangle between three corners of any faces.
  Corners between(const Triangle& t) const {
    return {position(t[0]), position(t[1]), position(t[2])};
  }

  std::vector<Triangle> triangles_between(const std::vector<Triangle>& corners) const {
    std::vector<Triangle> triangles;
    triangles.reserve(corners.size());
    for (const Triangle& t : corners)
      triangles.push_back({vertex(t[0]), vertex(t[1]), vertex(t[2])});
    return triangles;
  }

  /// The opposite halfedge, or `no_index` at a border, a seam, a branch or a border between groups.
  Halfedge across(Halfedge h) const { return walls_[h] != 0 ? no_index : adjacency_.around(h); }
  bool is_pinned(Index vertex) const { return pinned_[vertex]; }

  /// The mesh whose triangles lie between the given corners.
  Reduced_mesh extract(const std::vector<Triangle>& corners) const;

 private:
  /// The vertices at which several fans of faces meet.
  std::vector<bool> pinch_vertices() const;

  const Wedge_mesh& mesh_;
  Adjacency adjacency_;
  std::vector<std::uint8_t> walls_;
  std::vector<bool> pinned_;
};

}  // namespace whittle::internal
