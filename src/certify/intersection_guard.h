// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/error_guard.h"
#include "geometry/self_intersections.h"

namespace whittle::internal {

/// Keeps a changing mesh from intersecting itself where it did not. It holds a copy of the mesh,
/// with faces and vertices under the names that `Local_change` uses, and takes one change at a
/// time.
class Intersection_guard {
 public:
  /// Face i of `triangles` is named `names[i]`.
  Intersection_guard(std::vector<Vec3> positions, std::vector<Triangle> triangles,
                     std::vector<Index> names);
  Intersection_guard(const Intersection_guard&) = delete;
  Intersection_guard& operator=(const Intersection_guard&) = delete;
  ~Intersection_guard() = default;

  /// A change among faces that intersect something already is allowed.
  bool allows(const Local_change& change) const;
  void commit(const Local_change& change);

 private:
  bool intersects_others(const Triangle& vertices, const Corners& corners,
                         const std::vector<Index>& ignored) const;
  void rebuild();

  std::vector<Vec3> positions_;
  std::vector<Triangle> triangles_;
  /// `no_index` for a dead face.
  std::vector<Index> names_;
  std::vector<Index> face_named_;
  std::size_t alive_ = 0;
  std::optional<Triangle_tree> tree_;
};

/// Those of `mesh`'s intersections that lie near none of `original`'s.
std::vector<Face_pair> new_self_intersections(const std::vector<Vec3>& positions,
                                              const std::vector<Triangle>& triangles,
                                              const Wedge_mesh& original);

}  // namespace whittle::internal
