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
  /// The positions that keep the volume. The normal is the sum of the faces' normals, each as
  /// long as its face's area (Hoppe 1999, section 6.2).
  Plane volume;
  /// The faces along the edge count twice, as they do in `error`.
  double area;
  /// The part of `error` that holds a border, where attributes could pull against it; else null.
  const Quadric* outline;
};

/// What breaks ties where the error is zero: short edges among small faces go first, so that flat
/// regions coarsen evenly and grow no fans. It is too small to outweigh any real feature.
inline double tie_break(double area, const Vec3& edge) {
  return 1e-12 * area * squared_length(edge);
}
inline double tie_break(const Edge_quadric& q) { return tie_break(q.area, q.edge); }

/// The quadrics of a mesh's vertices and wedges, each measured from its own position and values.
/// Memoryless ones are made from the faces whenever they are needed, and the others are stored.
class Metric {
 public:
  Metric(const Corner_table& mesh, const Collapse_rules& rules,
         std::vector<Weighted_column> columns);

  const std::vector<Weighted_column>& columns() const { return columns_; }

  /// Each finds that of one of the stars in `work`, unless it is known already.
  static void find_edges(const Corner_table& mesh, std::size_t end, Workspace& work) {
    if (work.ends[end].known != Edge_end::Known::nothing) return;
    work.ends[end].edges.assign(mesh, work.stars[end]);
    work.ends[end].known = Edge_end::Known::edges;
  }
  void measure(const Corner_table& mesh, std::size_t end, Workspace& work) const;

  /// Of the edge whose ends were measured. Leaves the merged wedges and their quadrics in `work`.
  Edge_quadric edge_quadric(const Corner_table& mesh, Workspace& work) const;

  bool has_estimates() const { return memoryless_ && !plane_weight_; }
  /// The matrix M such that e'Me estimates the cost of any edge e of the measured end. It takes no
  /// look at the edge's other end, and solves no system.
  static Symmetric estimator(const Edge_end& end) {
    // The cost is about this share of what one end's faces suffer if it goes all the way.
    constexpr double share_of_half_collapse = 0.3;
    Symmetric m{};
    m.add(end.moments.a, share_of_half_collapse);
    m.add(end.taken_back, -share_of_half_collapse);
    m.add_identity(tie_break(2 * end.moments.area, {1, 0, 0}));
    return m;
  }

  /// The same sums as `Fan` makes, one face at a time and as the papers give them. It also makes
  /// those of Garland and Heckbert, which have no vector version.
  Symmetric sum_plainly(const Corner_table& mesh, const Star& star, const Star_wedges& wedges,
                        std::vector<double>& wedge_quadrics) const;

  /// Writes the best weighted attributes of a merged wedge at `x` into its `row`.
  void solve_attributes(const Corner_table& mesh, std::size_t merged, const Vec3& x,
                        Workspace& work, double* row) const;
  /// What a merged wedge's error grows by, if it takes `row` in place of `best`.
  double excess(std::size_t merged, const double* best, const double* row, Workspace& work) const;
  /// What clamping the best colours at `x` costs.
  double clamping_cost(const Corner_table& mesh, const Vec3& x, Workspace& work) const;

  /// Gives `kept` the sum of both ends' quadrics, unless the metric is memoryless. Call it before
  /// the mesh changes, with the new rows in `work`.
  void accumulate(const Corner_table& mesh, Index kept, const Vec3& position, Workspace& work);

  void compact(const Corner_table::Survivors& survivors);

 private:
  bool sums_plainly() const { return plane_weight_ || (form_.is_dense() && !columns_.empty()); }
  /// Then a measured end's wedge quadrics are still in its `Fan`, and must be taken from there.
  bool leaves_wedge_sums_in_fan() const { return stored_.empty() && !sums_plainly(); }
  bool has_outline(const Corner_table::Vertex& vertex) const {
    return vertex.irregular || (keeps_seams_ && vertex.seam);
  }
  Quadric quadric(const Workspace& work, std::size_t end) const {
    return memoryless_ ? Quadric{work.ends[end].moments.a, {}, 0}
                       : stored_[work.stars[end].center()];
  }
  const double* wedge_quadric(const Workspace& work, const Wedge_merge::Member& member) const {
    return memoryless_ ? &work.ends[member.end].wedge_quadrics[member.place * form_.size()]
                       : &stored_wedges_[member.wedge * form_.size()];
  }
  const double* merged_quadric(const Workspace& work, std::size_t merged) const {
    return &work.merged_quadrics[merged * form_.size()];
  }
  /// Writes the weighted difference `to` - `from` of two rows.
  void difference(const double* from, const double* to, double* result) const;
  void store_quadrics(const Corner_table& mesh);
  void take_wedge_sums(std::size_t wedges, Edge_end& end) const;
  void merge_wedges(const Corner_table& mesh, const Vec3& edge, Workspace& work,
                    Quadric& error) const;

  std::vector<Weighted_column> columns_;
  std::vector<Column_quad> quads_;
  /// For each of `columns_`, four times its quad plus its lane.
  std::vector<std::size_t> lanes_;
  /// Which of `columns_` are colours.
  std::vector<std::size_t> color_columns_;
  Attribute_quadric form_;
  Weights weights_;
  bool keeps_seams_;
  bool memoryless_;
  bool plain_;
  /// Set if every plane counts alike, not by its area (Garland and Heckbert 1997).
  std::optional<double> plane_weight_;
  /// By vertex and by wedge. They are empty if the metric is memoryless.
  Large_vector<Quadric> stored_;
  Large_vector<double> stored_wedges_;
};

}  // namespace whittle::internal
