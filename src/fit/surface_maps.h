// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "whittle/maps.h"

namespace whittle::internal {

/// A mesh in the user's numbers, in which a seam may have several copies of a vertex.
struct Mapped_mesh {
  const std::vector<Position>& positions;
  const std::vector<Triangle>& triangles;
  /// For each vertex, the one that it is joined to. Empty if none is joined to another.
  std::vector<Index> leader = {};
  /// Whether the copies stand for seams in the attributes, and not just for a soup or for flat
  /// shading.
  bool has_charts = false;
};

/// The maps between a mesh and any method's result, given the face that each new one descends from.
///
/// Those faces are seeds. From them the map spreads over the input, and each vertex walks over the
/// result from where its neighbour landed. Both only cross edges, which keeps them on one sheet.
Surface_maps map_surfaces(const Mapped_mesh& input, const Mapped_mesh& result,
                          const std::vector<Index>& source_face);

}  // namespace whittle::internal
