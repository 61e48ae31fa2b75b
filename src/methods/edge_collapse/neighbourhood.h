// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "scene/reduction.h"

namespace whittle::internal {

/// Which meshes of a scene are drawn so near to each other that they could come to intersect.
class Neighbourhood {
 public:
  /// It takes the meshes that must stay free of intersections, which must outlive this.
  explicit Neighbourhood(const std::vector<Reduction>& meshes);

  bool empty() const { return links_.empty(); }
  /// How many pairs were found to pierce each other.
  std::size_t pierced() const { return pierced_; }
  /// Has those meshes' collapsers watch for intersections, with themselves and each other. Two that
  /// pierce each other the first time are left to do so.
  void watch(Collapsers& collapsers);

 private:
  struct Link {
    std::size_t from;
    std::size_t to;
    /// Between their coordinates.
    Transform into;
  };

  const std::vector<Reduction>& meshes_;
  /// Where each mesh stays, in its own coordinates.
  std::vector<Box> rooms_;
  std::vector<Link> links_;
  bool sifted_ = false;
  std::size_t pierced_ = 0;
};

}  // namespace whittle::internal
