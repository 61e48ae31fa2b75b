// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/attribute_maps.h"
#include "whittle/defeature.h"
#include "whittle/internal/face_graph_rewiring.h"
#include "whittle/simplify.h"

namespace whittle {
/// \addtogroup graphs
/// @{

/// Simplifies a triangulated `Surface_mesh` in place, with the promises of the other forms.
///
/// Vertices and faces that survive keep their indices, and so their values in every property map.
/// As after CGAL's `edge_collapse`, the others are garbage until `collect_garbage` is called.
/// `options.locked_vertices` holds vertex indices.
template <class Point>
Report simplify(CGAL::Surface_mesh<Point>& mesh, const Simplify_options& options,
                const Attribute_maps<CGAL::Surface_mesh<Point>>& maps) {
  return internal::run_in_place(internal::simplify_wedge_mesh, mesh, options, {mesh, maps},
                                mesh.points());
}

/// The same, with the attributes that `Attribute_maps::standard` finds.
template <class Point>
Report simplify(CGAL::Surface_mesh<Point>& mesh, const Simplify_options& options) {
  return simplify(mesh, options, Attribute_maps<CGAL::Surface_mesh<Point>>::standard(mesh));
}

/// Removes the features of a triangulated `Surface_mesh` in place, with the promises of the other
/// forms. Vertices that survive keep their indices, and a new face takes the index of an old one
/// beside it where that is free. The others are garbage until `collect_garbage` is called.
template <class Point>
Defeature_report defeature(CGAL::Surface_mesh<Point>& mesh, const Defeature_options& options,
                           const Attribute_maps<CGAL::Surface_mesh<Point>>& maps) {
  return internal::run_in_place(internal::defeature_wedge_mesh, mesh, options, {mesh, maps},
                                mesh.points());
}

/// The same, with the attributes that `Attribute_maps::standard` finds.
template <class Point>
Defeature_report defeature(CGAL::Surface_mesh<Point>& mesh, const Defeature_options& options) {
  return defeature(mesh, options, Attribute_maps<CGAL::Surface_mesh<Point>>::standard(mesh));
}

/// @}
}  // namespace whittle
