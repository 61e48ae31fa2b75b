// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/attribute_maps.h"
#include "whittle/internal/surface_mesh_rewiring.h"
#include "whittle/simplify.h"

namespace whittle {

/// Simplifies a triangulated `Surface_mesh` in place, with the promises of the other forms.
///
/// Vertices and faces that survive keep their indices, and so their values in every property map.
/// As after CGAL's `edge_collapse`, the others are garbage until `collect_garbage` is called.
/// `options.locked_vertices` holds vertex indices.
template <class Point>
Report simplify(CGAL::Surface_mesh<Point>& mesh, const Simplify_options& options,
                const Attribute_maps<CGAL::Surface_mesh<Point>>& maps) {
  using Mesh = CGAL::Surface_mesh<Point>;
  using Exchange = internal::Surface_mesh_exchange<Mesh>;
  std::optional<internal::Reduced_mesh> reduced;
  Report report = internal::simplify_wedge_mesh(Exchange::read(mesh, maps), options, reduced);
  if (reduced) {
    internal::Surface_mesh_rewiring<Mesh>::apply(*reduced, mesh);
    Exchange::write_attributes(*reduced, maps, mesh);
  }
  return report;
}

/// The same, with the attributes that `Attribute_maps::standard` finds.
template <class Point>
Report simplify(CGAL::Surface_mesh<Point>& mesh, const Simplify_options& options) {
  return simplify(mesh, options, Attribute_maps<CGAL::Surface_mesh<Point>>::standard(mesh));
}

}  // namespace whittle
