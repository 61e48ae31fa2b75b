// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/rims.h"

namespace whittle::internal {

/// The pieces that a surface falls into when it is cut along rims. A region that is the wall side
/// of some rim is a feature, and the features whose rims lie in it are nested in it.
struct Regions {
  struct Region {
    std::vector<Index> faces;
    /// The rims that it is the wall of, and those that it is the flat side of.
    std::vector<std::size_t> mouths;
    std::vector<std::size_t> inner_rims;
  };

  std::vector<Rim> rims;
  std::vector<Region> regions;
  /// For each rim, the regions on its two sides.
  std::vector<Index> flat;
  std::vector<Index> wall;
};

/// Leaves out the rims that bound nothing, because their wall leads back to the body by another
/// way, and those inside a counterbore, a countersink or a nut trap, which is one with its hole.
Regions find_regions(const Patch_surface& surface, std::vector<Rim> rims);

}  // namespace whittle::internal
