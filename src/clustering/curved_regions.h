// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/facets.h"

namespace whittle::internal {

/// Connected facets that lie on one primitive.
struct Facet_region {
  Primitive primitive;
  std::vector<Index> facets;
  /// -1 if the facets look toward its concave side.
  double side = 1;
};

/// The cylinders, cones, spheres and tori that the facets' vertices lie on within `tolerance`. No
/// facet is in two.
///
/// Each kind is fitted to a few facets around each seed, and what fits is grown. A strip of a torus
/// is also a cone, so all of them compete, and the largest are taken first.
std::vector<Facet_region> find_curved_regions(const Patch_surface& surface, const Facets& facets,
                                              double tolerance);

}  // namespace whittle::internal
