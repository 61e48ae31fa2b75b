// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/chart_guard.h"
#include "certify/enclosure.h"
#include "certify/error_guard.h"
#include "certify/intersection_guard.h"
#include "mesh/corner_table.h"

namespace whittle::internal {

/// The promises that take more than a face's own neighbours to check: a bound on the distance from
/// the original, no new intersections, no contact with an enclosed solid, and no new overlap of
/// texture charts. Every collapse, move, flip and split asks them. Each is off until it is set up.
class Guards {
 public:
  struct Scratch {
    Local_change change;
    Error_guard::Scratch error;
    /// One for each guarded set of texture coordinates.
    std::vector<Chart_guard::Change> charts;
    bool moves_charts = false;
    /// For the caller of `allow_rows` to fill.
    std::vector<Row_change> rows;
    std::array<Index, 2> ends_of_rows;
    /// For the caller of `allow` to fill if `holds_rows`: the new row at the center of each face of
    /// the first star, and then of the second. Empty if they stay.
    std::vector<const double*> center_rows;
    /// The `Intersection_guard::clock` when the change was allowed.
    std::size_t allowed_at = 0;
    /// Under a running bound: the name of the vertex that is kept, and its radius.
    std::pair<Index, float> radius;
  };

  Guards() = default;
  /// A copy does not watch for intersections until it is told to.
  Guards(const Guards& other)
      : error_(other.error_),
        running_(other.running_),
        charts_(other.charts_),
        enclosure_(other.enclosure_),
        least_sine_(other.least_sine_) {}
  Guards& operator=(const Guards& other) = delete;
  ~Guards() = default;

  /// For these two the mesh must still be the guards' original.
  void bound_error(Error_guard guard) { error_ = std::move(guard); }
  /// `guards` has one for each set of texture coordinates, or none.
  void watch_charts(std::vector<Chart_guard> guards, Corner_table& mesh);
  /// Until `settle_bound`, there are only collapses, and a running bound that may use this share of
  /// the tolerance judges them. The mesh must still be the original.
  void start_running_bound(const Corner_table& mesh, double share) {
    assert(error().holds_only_distance() && !intersections_ && !encloses());
    running_.emplace(mesh.vertex_names(), share * error().limit());
  }
  /// The mesh must be compact. If this returns false, the guards are of no further use.
  bool settle_bound(const Corner_table& mesh);
  void stop_bounding_error() { error_.reset(); }
  void use_share_of_error(double share) {
    if (error_) error_->use_share(share);
  }
  /// From now on every new face is clear of the solid, which must outlive this.
  void enclose(const Enclosure& solid) { enclosure_ = &solid; }
  bool encloses() const { return enclosure_ != nullptr; }
  /// From now on no move of a vertex takes a face under the angle of this sine, or further under
  /// it.
  void keep_angles(double least_sine) { least_sine_ = least_sine; }
  bool allow_angles(const Corner_table& mesh, const Star& star, const Vec3& position) const;
  void stop_watching_intersections() { intersections_.reset(); }
  void stop_watching_charts() { charts_.clear(); }
  Intersection_guard& watch_intersections(const Corner_table& mesh, double depth, bool is_clean) {
    return intersections_.emplace(mesh, depth, is_clean);
  }
  /// Goes back to an earlier copy, together with the mesh.
  void return_to(const Guards& earlier, const Corner_table& mesh);

  bool watches_shape() const { return error_ || intersections_ || encloses(); }
  bool watches_charts() const { return !charts_.empty(); }
  /// \pre It bounds the error.
  const Error_guard& error() const { return *error_; }
  bool bounds_error() const { return error_.has_value(); }
  /// Whether a step that changes only attributes must be asked for too.
  bool holds_rows() const { return error_ && error_->holds_rows(); }
  /// Steps may always be asked for at once. If this holds, they must be committed one at a time,
  /// and each takes far longer to check than to find.
  bool needs_order() const { return watches_shape() && !running_; }
  std::optional<double> bound() const {
    return error_ ? std::optional(error_->bound()) : std::nullopt;
  }

  /// Whether the vertices of the two stars may become `kept`, at `position`. To move one vertex,
  /// pass it as all three, with the second star empty. With `anyway`, the step may be committed
  /// regardless.
  bool allow(const Corner_table& mesh, const std::array<Index, 2>& ends,
             const std::array<Star, 2>& stars, Index kept, const Vec3& position, Scratch& scratch,
             bool anyway = false) const;
  /// The same for a flip or a split, which leaves the charts' borders as they are.
  bool allow(const Corner_table& mesh, const Face_edit& edit, Scratch& scratch) const;
  /// Whether a step that was allowed still is, after others that have no face in common with it.
  bool still_allow(Scratch& scratch) const;
  /// Takes over the step that `allow` last saw.
  void commit(Scratch& scratch);

  /// Whether the wedges at two vertices may change as `scratch.rows` says, as the second joins the
  /// first. The vertices go by name. It need only be asked if one is `on_chart_border`.
  bool allow_rows(const std::array<Index, 2>& vertices, Scratch& scratch) const;
  void commit_rows(Scratch& scratch);

 private:
  struct Guarded_set {
    std::size_t column;
    Chart_guard guard;
  };

  bool allow_change(Scratch& scratch, bool anyway) const;

  std::optional<Error_guard> error_;
  std::optional<Running_bound> running_;
  std::optional<Intersection_guard> intersections_;
  std::vector<Guarded_set> charts_;
  const Enclosure* enclosure_ = nullptr;
  double least_sine_ = 0;
};

}  // namespace whittle::internal
