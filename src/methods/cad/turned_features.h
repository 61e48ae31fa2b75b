// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/recognition.h"

namespace whittle::internal {

/// Surfaces of revolution that follow each other on one axis, and end in planes or at a tip: a bore
/// with its chamfers and fillets, a shaft, a countersink.
struct Turned_feature {
  /// Where a band ends. It is a circle, or the section of a cylinder by a slanted plane.
  struct Rim {
    /// With the band on their left.
    Loop halfedges;
    double radius;
    Primitive plane;
  };

  /// One surface, all the way round.
  struct Band {
    Index surface;
    std::vector<Rim> rims;
    /// Of a cone with one rim.
    Index tip = no_index;
  };

  /// Its axis is the normal, and x points to a vertex.
  Plane_frame frame;
  std::vector<Band> bands;
};

/// `layout` has the surfaces as its patches. `mesh` gives the groups and the vertices that must
/// stay, which rule a feature out.
std::vector<Turned_feature> find_turned_features(const Wedge_mesh& mesh,
                                                 const Recognition& recognition,
                                                 const Patch_layout& layout);

/// How often a loop goes around the frame's normal, counter-clockwise.
long turns_around(const Plane_frame& frame, const Patch_surface& surface, const Loop& loop);

}  // namespace whittle::internal
