// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/extension.h"
#include "defeature/surface_graph.h"

namespace whittle::internal {

/// The fillets and chamfers among a workpiece's surfaces, of any size.
class Blends {
 public:
  struct Blend {
    Feature_kind kind;
    /// The radius or the width.
    double size;
    bool is_convex;
    /// The surfaces that it joins. A patch in a corner has none.
    std::optional<std::array<Index, 2>> supports;
  };

  explicit Blends(const Surface_graph& graph);

  const std::optional<Blend>& operator[](Index surface) const { return blends_[surface]; }
  Supports supports() const;
  /// Lists each smooth chain of equal blends, with its corner patches, as a feature. The workpiece
  /// must still be that of the graph.
  void list(Workpiece& piece, std::vector<Found_feature>& found) const;

 private:
  /// The two links with the most of some length.
  using Sides = std::array<const Surface_graph::Link*, 2>;

  std::optional<Blend> fillet_at(Index surface) const;
  std::optional<Blend> chamfer_at(Index surface) const;
  std::optional<Blend> patch_at(Index surface) const;
  /// The normals of the supports across from each other, and then of the surface between them.
  std::array<Vec3, 3> normals_across(Index surface, const Sides& sides) const;
  double width_of(Index surface, const Sides& sides) const;

  const Surface_graph& graph_;
  std::vector<std::optional<Blend>> blends_;
};

}  // namespace whittle::internal
