// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/workpiece.h"

namespace whittle::internal {

/// The recognised surfaces of a workpiece as it is now, and how they meet.
class Surface_graph {
 public:
  /// The lengths of the edges between two surfaces.
  struct Link {
    Index other;
    double convex = 0;
    double concave = 0;
    double tangent = 0;
    /// The part of `tangent` that runs the way in which a ball would roll along the first surface.
    double rolling = 0;
    /// The longest, on the first surface.
    Halfedge halfedge = no_index;

    double length() const { return convex + concave + tangent; }
  };

  struct Node {
    std::vector<Index> faces;
    std::vector<Link> links;
    double area = 0;
    double perimeter = 0;
    double diameter = 0;
  };

  explicit Surface_graph(const Workpiece& piece);

  const Workpiece& piece() const { return piece_; }
  Index size() const { return static_cast<Index>(nodes_.size()); }
  const Node& operator[](Index surface) const { return nodes_[surface]; }
  /// That of its surface, or its own if that is free-form.
  Vec3 normal(Index face, const Vec3& p) const;
  std::vector<Index> faces_of(const std::vector<Index>& surfaces) const;

 private:
  void add_edge(Halfedge h, Link& link) const;

  const Workpiece& piece_;
  std::vector<Node> nodes_;
};

}  // namespace whittle::internal
