// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/intersection_guard.h"
#include "mesh/corner_table.h"

namespace whittle::internal {

/// The promises that a run keeps at every step, beyond validity: a bound on the distance from the
/// original, and no new intersections. Each is off until it is set up.
class Guards {
 public:
  struct Scratch {
    Local_change change;
    Error_guard::Scratch error;
  };

  Guards() = default;
  /// A copy keeps the bound, but does not watch for intersections until it is told to.
  Guards(const Guards& other) : error_(other.error_) {}
  Guards& operator=(const Guards& other) = delete;
  ~Guards() = default;

  /// The mesh must still be `original`, which must outlive this.
  void bound_error(const Wedge_mesh& original, Tolerances tolerances) {
    error_.emplace(original, std::move(tolerances));
  }
  /// \pre The mesh is compact.
  void watch_intersections(const Corner_table& mesh);

  void stop_watching_intersections() { intersections_.reset(); }

  bool any() const { return error_ || intersections_; }
  /// Crossings are not local, so steps must then be committed one at a time.
  bool needs_order() const { return intersections_.has_value(); }
  std::optional<double> bound() const {
    return error_ ? std::optional(error_->bound()) : std::nullopt;
  }

  /// Whether the vertices of the two stars may become `kept`, at `position`. To move one vertex,
  /// pass it as all three, with the second star empty. With `anyway`, the step may be committed
  /// regardless.
  bool allow(const Corner_table& mesh, const std::array<Index, 2>& ends,
             const std::array<Star, 2>& stars, Index kept, const Vec3& position, Scratch& scratch,
             bool anyway = false) const;
  void commit(Scratch& scratch);

 private:
  std::optional<Error_guard> error_;
  std::optional<Intersection_guard> intersections_;
};

}  // namespace whittle::internal
