// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_surface.h"
#include "geometry/ear_clipping.h"

namespace whittle::internal {

/// A closed path of halfedges, with its measures.
struct Ring {
  Loop halfedges;
  Vec3 center{};
  /// The unit vector that it winds around.
  Vec3 normal{};
  double diameter = 0;

  Ring(const Patch_surface& surface, Loop loop);
};

/// Where a feature meets the surface around it. Its halfedges belong to that flat side, and so wind
/// clockwise as seen from outside; the feature's wall lies across them.
struct Rim : Ring {
  /// Whether the wall leads down into the part, rather than up from it.
  bool sunken;
};

/// The inner loops of planar faces, and the inner loops of sharp edges in curved ones.
std::vector<Rim> find_rims(const Patch_surface& surface, double planar_tolerance);

/// The loops of border halfedges.
std::vector<Ring> find_borders(const Patch_surface& surface);

/// The largest distance between two points; for very many, a close estimate from below.
double diameter_of(const std::vector<Vec3>& points);

inline Vec3 unit_normal(const Patch_surface& surface, Index face) {
  return normalized(area_normal(surface.corners(face)));
}

}  // namespace whittle::internal
