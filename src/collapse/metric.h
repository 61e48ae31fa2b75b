// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "collapse/workspace.h"
#include "quadric/attribute_quadric.h"

namespace whittle::internal {

/// What an edge's collapse would cost at each position, measured from the edge's first end.
struct Edge_quadric {
  /// With the best attributes already chosen.
  Quadric error;
  /// From the first end to the second.
  Vec3 edge;
  /// The positions that keep the volume. The normal is the sum of both ends' face normals, each as
  /// long as its face's area, in which the faces along the edge count twice.
  Plane volume;
  double area;
  /// The part of `error` that holds a border, where attributes could pull against it; else null.
  const Quadric* outline;
};

/// Where the faces' normals sum to less than this share of their area, one of the edges may fold
/// back on itself. Flatter vertices are spared the search.
constexpr double pointed_below = 0.7;

/// What breaks ties where the error is zero: short edges among small faces go first, so that flat
/// regions coarsen evenly and grow no fans. It is too small to outweigh any real feature.
inline double tie_break(double area, const Vec3& edge) {
  return 1e-12 * area * squared_length(edge);
}
inline double tie_break(const Edge_quadric& q) { return tie_break(q.area, q.edge); }

/// The quadrics of a mesh's vertices and wedges, each measured from its own position and values.
class Metric {
 public:
  Metric(const Corner_table& mesh, const Collapse_rules& rules,
         std::vector<Weighted_column> columns);

  const std::vector<Weighted_column>& columns() const { return columns_; }

  /// Brings a vertex up to date with its faces, and clears flags that no longer apply.
  void refresh(Corner_table& mesh, Index v, const Star& star, Workspace& work);
  /// Call after every vertex has been refreshed once.
  void finish_setup() { rebuilds_ = memoryless_; }

  /// Leaves the merged wedges and their quadrics in `work`, if any attribute is weighted.
  Edge_quadric edge_quadric(const Corner_table& mesh, Index a, Index b, Workspace& work) const {
    const Moments& at_a = moments_[a];
    const Moments& at_b = moments_[b];
    Edge_quadric result;
    result.edge = mesh.position(b) - mesh.position(a);
    result.error = quadric(b).translated_to(-result.edge);
    result.error.add(quadric(a));
    result.volume = {at_a.normal + at_b.normal, dot(at_b.normal, result.edge)};
    result.area = at_a.area + at_b.area;
    result.outline =
        !outlines_.empty() && (has_outline(mesh.vertices[a]) || has_outline(mesh.vertices[b]))
            ? outline_quadric(mesh, a, b, work)
            : nullptr;
    if (!columns_.empty()) {
      work.merge.assign(mesh, a, b);
      merge_wedges(mesh, result.edge, work, result.error);
      for (std::size_t i = 0; i < work.merge.size(); ++i)
        form_.eliminate(merged_quadric(work, i), result.error);
    }
    return result;
  }

  /// Of a vertex's quadric, when it was last refreshed.

  const Symmetric& matrix_at(Index v) const { return moments_[v].a; }

  /// Whether `rough_cost` can be had for the edge.
  bool has_rough_cost(const Corner_table& mesh, Index a, Index b) const {
    return memoryless_ && (columns_.empty() || (!mesh.vertices[a].seam && !mesh.vertices[b].seam));
  }
  /// An estimate of the edge's cost, from the best point on the edge itself. It solves no system.
  double rough_cost(const Corner_table& mesh, Index a, Index b, Workspace& work) const {
    const Vec3 edge = mesh.position(b) - mesh.position(a);
    // What the faces at each end suffer if it goes all the way to the other.
    std::array<double, 2> across{moments_[a].a.form(edge), moments_[b].a.form(edge)};
    if (!columns_.empty()) add_attributes_across(mesh, a, b, edge, work, across);
    across = {std::max(across[0], 0.0), std::max(across[1], 0.0)};
    const double error = mesh.vertices[a].locked ? across[1]
                         : mesh.vertices[b].locked
                             ? across[0]
                             : across[0] * (across[1] / (across[0] + across[1] + 1e-300));
    // Leaving the edge usually saves more than half. Estimates and exact costs share one ranking.
    constexpr double share_off_the_edge = 0.4;
    return share_off_the_edge * error + tie_break(moments_[a].area + moments_[b].area, edge);
  }

  void prefetch(Index begin, Index end) const {
    for (Index v = begin; v < end; ++v) {
      __builtin_prefetch(&moments_[v]);
      __builtin_prefetch(&moments_[v].area);
    }
  }

  /// Writes the best weighted attributes of a merged wedge at `x` into its `row`.
  void solve_attributes(const Corner_table& mesh, std::size_t merged, const Vec3& x,
                        Workspace& work, double* row) const;
  /// What a merged wedge's error grows by, if it takes `row` in place of `best`.
  double excess(std::size_t merged, const double* best, const double* row, Workspace& work) const;
  /// What clamping the best colours at `x` costs.
  double clamping_cost(const Corner_table& mesh, const Vec3& x, Workspace& work) const;

  /// Gives `kept` the sum of both ends' quadrics, unless the metric is memoryless. Call it before
  /// the mesh changes, with the new rows in `work`.
  void accumulate(const Corner_table& mesh, Index a, Index b, Index kept, const Vec3& position,
                  Workspace& work);

  void compact(const Corner_table::Survivors& survivors);
  void make_room(const Corner_table& mesh);

 private:
  struct Moments {
    Symmetric a;
    Vec3 normal;
    double area;
  };
  /// The terms that are zero while all of a quadric's planes pass through its vertex.
  struct History {
    Vec3 b;
    double c;
  };

  bool has_outline(const Corner_table::Vertex& vertex) const {
    return vertex.irregular || (keeps_seams_ && vertex.seam);
  }
  Quadric quadric(Index v) const {
    if (memoryless_) return {moments_[v].a, {}, 0};
    return {moments_[v].a, history_[v].b, history_[v].c};
  }
  double* wedge_quadric(Index w) { return &wedge_quadrics_[w * form_.size()]; }
  const double* wedge_quadric(Index w) const { return &wedge_quadrics_[w * form_.size()]; }
  const double* merged_quadric(const Workspace& work, std::size_t merged) const {
    return &work.merged_quadrics[merged * form_.size()];
  }
  /// Writes the weighted difference `to` - `from` of two rows.
  void difference(const double* from, const double* to, double* result) const;
  const Quadric* outline_quadric(const Corner_table& mesh, Index a, Index b, Workspace& work) const;
  Symmetric attribute_faces(const Corner_table& mesh, Index v, const Star& star, Workspace& work);
  void add_attributes_across(const Corner_table& mesh, Index a, Index b, const Vec3& edge,
                             Workspace& work, std::array<double, 2>& across) const;
  void merge_wedges(const Corner_table& mesh, const Vec3& edge, Workspace& work,
                    Quadric& error) const;

  std::vector<Weighted_column> columns_;
  /// Which of `columns_` are colours.
  std::vector<std::size_t> color_columns_;
  Attribute_quadric form_;
  Weights weights_;
  bool keeps_seams_;
  bool memoryless_;
  bool plain_;
  /// Set if every plane counts alike, not by its area (Garland and Heckbert 1997).
  std::optional<double> plane_weight_;
  bool rebuilds_ = true;
  Large_vector<Moments> moments_;
  std::vector<History> history_;
  /// The quadric of each vertex's borders and kept seams; empty unless something pulls against
  /// them.
  std::vector<Symmetric> outlines_;
  Large_vector<double> wedge_quadrics_;
};

}  // namespace whittle::internal
