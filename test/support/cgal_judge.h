// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

// CGAL's verdicts, which share no code with ours. The meshes must be manifold.
namespace whittle::test {

/// The two-sided Hausdorff distance, to within `precision`.
double hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b, double precision);
std::size_t self_intersections_by_cgal(const Indexed_mesh& mesh);

}  // namespace whittle::test
