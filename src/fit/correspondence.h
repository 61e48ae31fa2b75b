// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/surface_samples.h"
#include "mesh/corner_table.h"

namespace whittle::internal {

/// A point of the simplified mesh and a point of the original, one of them closest to the other.
struct Match {
  Index face;
  Index original_face;
  std::array<float, 2> at;
  std::array<float, 2> original_at;
  /// The area that the pair stands for.
  float weight;

  static Vec3 expand(const std::array<float, 2>& b) { return {1.0 - b[0] - b[1], b[0], b[1]}; }
  Vec3 barycentric() const { return expand(at); }
  Vec3 original_barycentric() const { return expand(original_at); }
};

/// How far the vertices of `original` are from a compact mesh, at most.
double farthest_vertex(const Wedge_mesh& original, const Corner_table& mesh);

/// The original surface, made ready for a simplified mesh to be measured against it.
class Correspondence {
 public:
  /// `original` must outlive this. It is sampled `samples` times. Matches count by the vertex
  /// attribute that `importance` names, as collapses do.
  Correspondence(const Wedge_mesh& original, std::size_t samples, std::string_view importance = {});

  const Wedge_mesh& original() const { return original_; }

  /// Closest points both ways: from the original's samples, and from `per_face` points on each
  /// face of `mesh`, which must be compact. The weights of each way sum to about one. Points match
  /// within their own connected piece, or pieces that touch would draw each other in.
  std::vector<Match> match(const Corner_table& mesh, std::size_t per_face) const;

  /// Brings the matches up to date once vertices have moved, which is far quicker than new ones.
  void rematch(const Corner_table& mesh, std::vector<Match>& matches) const;

  Vec3 original_point(const Match& match) const {
    return point_at(tree_.corners(match.original_face), match.original_barycentric());
  }

  /// Whether attributes may be compared at a match: no seam or group border lies between.
  bool same_chart(const Corner_table& mesh, const Match& match) const;

  /// Writes the original's attributes at a match, as a row of the attribute table.
  void original_row(const Match& match, double* row) const;

  /// The area that a weight of one stands for.
  double area() const { return samples_.area; }

 private:
  float importance_at(Index original_face) const {
    return importances_.empty() ? 1 : importances_[original_face];
  }
  float backward_weight(const Corners& face, std::size_t per_face) const;

  const Wedge_mesh& original_;
  /// For each face of the original, a number that it shares with all that its vertices join it to,
  /// and the same for its wedges.
  std::vector<Index> pieces_;
  std::vector<Index> charts_;
  Triangle_tree tree_;
  Surface_samples samples_;
  /// For each face, or empty. Their mean over the surface is one.
  std::vector<float> importances_;
};

}  // namespace whittle::internal
