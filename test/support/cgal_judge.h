// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

// CGAL's verdicts, which share no code with ours.
namespace whittle::test {

/// The two-sided Hausdorff distance, to within `precision`.
double hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b, double precision);
/// The same from below, by all vertices and many points of edges and faces. It is far quicker on
/// large planes.
double sampled_hausdorff_by_cgal(const Indexed_mesh& a, const Indexed_mesh& b);
/// The same, one-sided: how far a point of `from` lies from `to`.
double distance_by_cgal(const Indexed_mesh& from, const Indexed_mesh& to);
/// The mesh must be manifold.
std::size_t self_intersections_by_cgal(const Indexed_mesh& mesh);
/// Whether the two closed surfaces are apart, and every vertex of `solid` is inside `hull`.
bool encloses_by_cgal(const Indexed_mesh& hull, const Indexed_mesh& solid);

}  // namespace whittle::test
