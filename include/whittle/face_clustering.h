// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Named_function_parameters.h>
#include <CGAL/boost/graph/named_params_helper.h>

#include "whittle/clustering.h"
#include "whittle/internal/surface_mesh_exchange.h"

namespace whittle {

/// The faces of a triangulated `Surface_mesh`, in its order, with the groups of "f:material". It
/// takes the named parameter `vertex_point_map`.
template <class Point, class Named_parameters = CGAL::parameters::Default_named_parameters>
Indexed_mesh to_indexed_mesh(const CGAL::Surface_mesh<Point>& mesh,
                             const Named_parameters& np = CGAL::parameters::default_values()) {
  using Mesh = CGAL::Surface_mesh<Point>;
  internal::Wedge_mesh source =
      internal::Surface_mesh_exchange<Mesh>::read(mesh, Attribute_maps<Mesh>::standard(mesh));
  const auto points = CGAL::parameters::choose_parameter(
      CGAL::parameters::get_parameter(np, CGAL::internal_np::vertex_point), mesh.points());
  for (const auto v : mesh.vertices())
    source.positions[v] = internal::Surface_mesh_exchange<Mesh>::position_of(get(points, v));
  return {
      std::move(source.positions), std::move(source.triangles), {}, std::move(source.face_groups)};
}

namespace internal {

/// Puts one label a face, in the mesh's order, into a face property map. Returns how many distinct
/// there are.
template <class Point, class Face_map>
std::size_t put_labels(const CGAL::Surface_mesh<Point>& mesh, const std::vector<Index>& labels,
                       Face_map map) {
  auto label = labels.begin();
  for (const auto f : mesh.faces())
    put(map, f, static_cast<typename boost::property_traits<Face_map>::value_type>(*label++));
  return labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()) + 1;
}

}  // namespace internal

/// Puts each face's patch into `map`, and returns the number of patches.
template <class Point, class Face_map,
          class Named_parameters = CGAL::parameters::Default_named_parameters>
std::size_t segment_into_patches(const CGAL::Surface_mesh<Point>& mesh, Face_map map,
                                 const Patch_options& options = {},
                                 const Named_parameters& np = CGAL::parameters::default_values()) {
  return internal::put_labels(mesh, Patches(to_indexed_mesh(mesh, np), options).labels(), map);
}

/// Puts each face's cluster into `map`, and returns the number of clusters.
template <class Point, class Face_map,
          class Named_parameters = CGAL::parameters::Default_named_parameters>
std::size_t cluster_faces(const CGAL::Surface_mesh<Point>& mesh, Face_map map, std::size_t clusters,
                          const Cluster_weights& weights = {},
                          const Named_parameters& np = CGAL::parameters::default_values()) {
  return internal::put_labels(
      mesh, Face_hierarchy(to_indexed_mesh(mesh, np), weights).cut(clusters), map);
}

}  // namespace whittle
