// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <unordered_set>

#include "mesh/adjacency.h"

namespace whittle::internal {

inline std::uint64_t edge_key(Index a, Index b) {
  return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
}

/// Triangles that can be flipped and split. Each corner carries a label, such as its wedge, and an
/// edge across which the labels differ is a seam.
class Editable_mesh {
 public:
  struct Face {
    Triangle vertices;
    Triangle labels;
  };

  /// The faces that an edit takes, and those that it gives, which get the same numbers and then new
  /// ones.
  struct Edit {
    std::vector<Index> old_faces;
    std::vector<Face> new_faces;
    /// The old face that new face i lies in.
    Index parent(std::size_t i) const { return old_faces[i % old_faces.size()]; }
  };

  Editable_mesh(std::vector<Triangle> triangles, std::vector<Triangle> labels,
                std::size_t vertex_count);

  const std::vector<Triangle>& triangles() const { return triangles_; }
  const std::vector<Triangle>& labels() const { return labels_; }
  Index from(Side s) const { return triangles_[s / 3][s % 3]; }
  Index to(Side s) const { return from(Adjacency::next(s)); }
  Index label(Side s) const { return labels_[s / 3][s % 3]; }
  /// `no_index` on a border, and where the edge is not manifold.
  Side opposite(Side s) const { return opposite_[s]; }
  /// Whether the edge has two faces and is no seam.
  bool is_smooth(Side s) const;

  /// Empty unless the edge is smooth and the other diagonal is no edge yet.
  std::optional<Edit> flip(Side s) const;
  Edit split_face(Index face, Index vertex, Index label) const;
  /// `far_label` is the vertex's label in the opposite face.
  Edit split_side(Side s, Index vertex, Index label, Index far_label) const;
  /// Returns the numbers of the new faces.
  std::vector<Index> apply(const Edit& edit);

 private:
  Face with_corner(Side corner, Index vertex, Index label) const;

  std::vector<Triangle> triangles_;
  std::vector<Triangle> labels_;
  std::vector<Side> opposite_;
  std::unordered_set<std::uint64_t> edges_;
};

}  // namespace whittle::internal
