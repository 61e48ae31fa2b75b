// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/lift.h"
#include "certify/nearness.h"
#include "mesh/adjacency.h"

namespace whittle::internal {

/// The original of a bounded run, in the forms that the proofs read.
class Reference {
 public:
  /// `original` must outlive this.
  Reference(const Wedge_mesh& original, Likeness held)
      : mesh(original),
        likeness(std::move(held)),
        regions(regions_of(original, likeness)),
        lift(original, likeness),
        nearness(original.positions, original.triangles,
                 keeps_regions() ? regions : std::vector<Index>()) {}

  /// If not, the regions only tell which texture coordinates can be compared.
  bool keeps_regions() const { return likeness.outlines && !regions.empty(); }
  Index region(Index face) const { return regions.empty() ? 0 : regions[face]; }
  const Triangle_tree& tree() const { return nearness.tree(); }

  const Wedge_mesh& mesh;
  const Likeness likeness;
  const std::vector<Index> regions;
  const Lift lift;
  const Nearness nearness;
};

}  // namespace whittle::internal
