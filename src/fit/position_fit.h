// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "fit/correspondence.h"
#include "quadric/quadric.h"

namespace whittle::internal {

/// Whether its looks come from normals or a texture, and not from colours at its vertices.
inline bool is_shaded(const Corner_table& mesh) {
  return !mesh.attributes.has(Attribute_kind::color) &&
         (mesh.attributes.has(Attribute_kind::normal) ||
          mesh.attributes.has(Attribute_kind::texcoord));
}

/// One Gauss-Newton step for the vertices: each match asks that its two points lie in one plane,
/// and that the weighted attributes agree there.
class Position_fit {
 public:
  /// With `emphasis`, a match counts more by that share of its squared distance over the mean one.
  Position_fit(const Corner_table& mesh, const Correspondence& original,
               const std::vector<Match>& matches, const std::vector<Weighted_column>& columns,
               double emphasis = 0);

  /// Without any term yet. The weights of those that are added should sum to about one over `area`.
  Position_fit(const Corner_table& mesh, double area, double damping)
      : terms_(mesh.faces.size(), Face_terms{}), area_(area), damping_(damping) {}
  /// Asks that a point of a face move by `residual` along `direction`.
  void add(Index face, const Vec3& barycentric, const Vec3& direction, double residual,
           double weight) {
    terms_[face].add(barycentric, direction, residual, weight);
  }

  /// The mean squared error before the step.
  double error() const { return error_; }

  double error_of(Index face) const { return terms_[face].error; }

  /// Where each vertex should go.
  std::vector<Vec3> solve(const Corner_table& mesh, const Weights& weights) const;

 private:
  struct Face_terms {
    /// Entry k couples corner k with itself, and entry 3 + k the other two with each other.
    std::array<Symmetric, 6> blocks;
    std::array<Vec3, 3> pull;
    double error;

    void add(const Vec3& barycentric, const Vec3& direction, double residual, double weight);
    /// To the blocks, for matches with the same directions. `mass` sums their outer products of
    /// barycentric coordinates.
    void add(const Symmetric& mass, const Symmetric& directions);
  };

  void add_face(const Corner_table& mesh, const Correspondence& original,
                const std::vector<Weighted_column>& columns, const Match* first, const Match* last);

  Large_vector<Face_terms> terms_;
  double area_;
  /// Holds a vertex in the directions that no term speaks for, such as along a flat surface.
  double damping_ = 0.002;
  bool holds_borders_ = false;

  double emphasis_ = 0;
  double error_ = 0;
};

}  // namespace whittle::internal
