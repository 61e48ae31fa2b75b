// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"

namespace whittle::internal {

/// A bound that follows collapses without looking at the original, which takes a hundredth of the
/// time of a proof. It is exact inside a plane, and several times too high elsewhere.
///
/// Each vertex has a radius, and the radii are linear over the faces. The mesh maps one to one onto
/// the original so that no point moves by more than its radius.
class Running_bound {
 public:
  Running_bound(std::size_t vertex_names, double limit) : radii_(vertex_names, 0), limit_(limit) {}

  /// The radius that the vertex needs which both stars become, unless that is over the limit.
  std::optional<float> radius_after(const Corner_table& mesh, const std::array<Star, 2>& stars,
                                    const Vec3& position) const;

  /// By name.
  float& radius(Index vertex) { return radii_[vertex]; }
  float radius(Index vertex) const { return radii_[vertex]; }

 private:
  std::vector<float> radii_;
  double limit_;
};

}  // namespace whittle::internal
