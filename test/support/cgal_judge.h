// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

// CGAL's verdicts, which share no code with ours.
namespace whittle::test {

/// The two-sided Hausdorff distance, to within `precision`.
double hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b, double precision);
/// The mesh must be manifold.
std::size_t self_intersections_by_cgal(const Indexed_mesh& mesh);

}  // namespace whittle::test
