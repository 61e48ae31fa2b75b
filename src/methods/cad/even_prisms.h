// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/recognition.h"

namespace whittle::internal {

/// A mesh whose turned features are regular prisms with as few sides as a tolerance allows. Their
/// corners lie a little outside the circle and their sides inside it, so that the mean diameter
/// stays.
struct Prism_mesh {
  /// It has the input's vertices first, whether or not they are still used.
  Reduced_mesh reduced;
  /// For each face, a number that it shares with those in one side of a prism; else `no_index`.
  std::vector<Index> side_of_face;
  /// The input's faces that prisms have replaced.
  std::vector<Index> replaced;
  /// No point of the input is farther from it.
  double distance = 0;
};

/// The planes at a prism's ends are triangulated anew. A feature stays as it is where that would
/// fail, save nothing, or make faces intersect.
/// \pre The mesh has no attributes.
Prism_mesh with_even_prisms(const Wedge_mesh& mesh, const Recognition& recognition,
                            double tolerance);

/// The same with no feature replaced, which takes any mesh.
Prism_mesh without_prisms(const Wedge_mesh& mesh);

}  // namespace whittle::internal
