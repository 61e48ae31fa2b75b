// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Named_function_parameters.h>
#include <CGAL/boost/graph/named_params_helper.h>

#include "whittle/clustering.h"
#include "whittle/internal/face_graph_exchange.h"

namespace whittle {
/// \addtogroup graphs
/// @{
namespace internal {

/// The face graph that a type is. A class derived from `Surface_mesh` is none itself.
template <class Mesh>
const Mesh& graph_of(const Mesh& mesh, const void* /*same*/) {
  return mesh;
}
template <class Mesh, class Point>
const CGAL::Surface_mesh<Point>& graph_of(const Mesh& mesh,
                                          const CGAL::Surface_mesh<Point>* /*same*/) {
  return mesh;
}

/// Puts one label a face, in the mesh's order, into a face property map. Returns how many distinct
/// there are.
template <class Mesh, class Face_map>
std::size_t put_labels(const Mesh& mesh, const std::vector<Index>& labels, Face_map map) {
  auto label = labels.begin();
  for (const auto f : faces(graph_of(mesh, &mesh)))
    put(map, f, static_cast<typename boost::property_traits<Face_map>::value_type>(*label++));
  return labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()) + 1;
}

}  // namespace internal

/// The faces of a triangulated face graph, in its order, with the groups of a `Surface_mesh`'s
/// "f:material". It takes the named parameter `vertex_point_map`.
template <class Mesh, class Named_parameters = CGAL::parameters::Default_named_parameters>
Indexed_mesh to_indexed_mesh(const Mesh& mesh,
                             const Named_parameters& np = CGAL::parameters::default_values()) {
  const auto& graph = internal::graph_of(mesh, &mesh);
  using Graph = std::decay_t<decltype(graph)>;
  internal::Wedge_mesh source =
      internal::Face_graph_exchange<Graph>(graph, Attribute_maps<Graph>::standard(graph))
          .read(internal::point_map_of(graph, np));
  return {
      std::move(source.positions), std::move(source.triangles), {}, std::move(source.face_groups)};
}

/// Puts each face's patch into `map`, and returns the number of patches.
template <class Mesh, class Face_map,
          class Named_parameters = CGAL::parameters::Default_named_parameters>
std::size_t segment_into_patches(const Mesh& mesh, Face_map map, const Patch_options& options = {},
                                 const Named_parameters& np = CGAL::parameters::default_values()) {
  return internal::put_labels(mesh, Patches(to_indexed_mesh(mesh, np), options).labels(), map);
}

/// Puts each face's cluster into `map`, and returns the number of clusters.
template <class Mesh, class Face_map,
          class Named_parameters = CGAL::parameters::Default_named_parameters>
std::size_t cluster_faces(const Mesh& mesh, Face_map map, std::size_t clusters,
                          const Cluster_weights& weights = {},
                          const Named_parameters& np = CGAL::parameters::default_values()) {
  return internal::put_labels(
      mesh, Face_hierarchy(to_indexed_mesh(mesh, np), weights).cut(clusters), map);
}

/// @}
}  // namespace whittle
