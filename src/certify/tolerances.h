// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The distance that is allowed at each face of a surface.
struct Tolerances {
  double limit = 0;
  /// One a face, none above `limit`; or empty.
  std::vector<double> of_face = {};

  double operator()(Index face) const { return of_face.empty() ? limit : of_face[face]; }
};

/// `limit`, and where `attribute` names one of the mesh's, no more than its least value at each
/// face. Those values are multiplied by `scale`, and `used` is taken off all. Throws `Option_error`
/// if there is no such attribute.
Tolerances tolerances_for(const Wedge_mesh& mesh, double limit, const std::string& attribute,
                          double scale = 1, double used = 0);

}  // namespace whittle::internal
