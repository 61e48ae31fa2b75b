// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The step to which the largest coordinates seem to have been rounded, whether to float or to
/// six or more decimal digits. Fewer digits are taken for round numbers, not for rounding. The
/// step is never more than 1e-5 of the diagonal.
double coordinate_rounding(const std::vector<Position>& positions);

/// The widest crack that rounding alone may have opened.
inline double weld_reach(const std::vector<Position>& positions) {
  return 4 * coordinate_rounding(positions);
}

/// How far rounding alone may have put a vertex from a plane or a line through others.
inline double planar_tolerance(const std::vector<Position>& positions) {
  return 2 * coordinate_rounding(positions);
}

}  // namespace whittle::internal
