// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/attribute_maps.h"
#include "whittle/defeature.h"
#include "whittle/face_clustering.h"
#include "whittle/internal/face_graph_rewiring.h"
#include "whittle/simplify.h"

namespace whittle {
/// \addtogroup graphs
/// @{
namespace internal {

/// Calls `use` with the named parameter, if it was given.
template <class Named_parameters, class Tag, class Use>
void if_given(const Named_parameters& np, Tag tag, [[maybe_unused]] const Use& use) {
  [[maybe_unused]] auto value = CGAL::parameters::get_parameter(np, tag);
  if constexpr (!std::is_same_v<decltype(value), CGAL::internal_np::Param_not_found>) use(value);
}

template <class Mesh, class Named_parameters>
Face_graph_exchange<Mesh> exchange_for(const Mesh& mesh, Attribute_maps<Mesh> maps,
                                       const Named_parameters& np) {
  if_given(np, CGAL::internal_np::face_patch, [&](auto patches) { maps.set_face_groups(patches); });
  return {mesh, std::move(maps)};
}

}  // namespace internal

/// Simplifies a triangulated model of CGAL's `MutableFaceGraph` in place, with the promises of the
/// other forms. Vertices and faces that survive keep their descriptors.
///
/// The options, and a `Collapse_policy`, name a vertex by its index in a `Surface_mesh`, and by its
/// place in `vertices(mesh)` in a graph of handles. They name a face by its place in `faces(mesh)`.
/// So do the maps of the report, which hold until `collect_garbage` is called.
///
/// \tparam Mesh a model of \ref TriangleGraph.
/// \param mesh the mesh, which is left as it was if the call throws.
/// \param options the target and the method.
/// \param np any of the \ref named_parameters "named parameters" `vertex_point_map`,
/// `vertex_is_constrained_map`, `edge_is_constrained_map` and `face_patch_map`.
///
/// \param maps the property maps that are weighed and updated.
template <class Mesh, class Value, class Tag, class Base, class = internal::If_face_graph<Mesh>>
Report simplify(Mesh& mesh, Simplify_options options,
                const CGAL::Named_function_parameters<Value, Tag, Base>& np,
                const Attribute_maps<Mesh>& maps) {
  const auto exchange = internal::exchange_for(mesh, maps, np);
  const auto number = [&](auto v) { return exchange.numbering().number_of(v); };
  internal::if_given(np, CGAL::internal_np::vertex_is_constrained, [&](auto is_constrained) {
    for (const auto v : vertices(mesh)) {
      if (get(is_constrained, v)) options.locked_vertices.push_back(number(v));
    }
  });
  internal::if_given(np, CGAL::internal_np::edge_is_constrained, [&](auto is_constrained) {
    for (const auto e : edges(mesh)) {
      if (get(is_constrained, e))
        options.constrained_edges.push_back({number(source(e, mesh)), number(target(e, mesh))});
    }
  });
  return internal::run_in_place(internal::simplify_wedge_mesh, mesh, options, exchange,
                                internal::point_map_of(mesh, np));
}

/// The same, with the attributes that `Attribute_maps::standard` finds.
template <class Mesh, class Value, class Tag, class Base, class = internal::If_face_graph<Mesh>>
Report simplify(Mesh& mesh, const Simplify_options& options,
                const CGAL::Named_function_parameters<Value, Tag, Base>& np) {
  return simplify(mesh, options, np, Attribute_maps<Mesh>::standard(mesh));
}

template <class Mesh, class = internal::If_face_graph<Mesh>>
Report simplify(Mesh& mesh, const Simplify_options& options) {
  return simplify(mesh, options, CGAL::parameters::default_values());
}

/// Removes the features of a triangulated model of `MutableFaceGraph` in place. It takes the named
/// parameters `vertex_point_map` and `face_patch_map`.
/// \throws Option_error if vertices or edges are constrained, which it cannot honour.
template <class Mesh, class Value, class Tag, class Base, class = internal::If_face_graph<Mesh>>
Defeature_report defeature(Mesh& mesh, const Defeature_options& options,
                           const CGAL::Named_function_parameters<Value, Tag, Base>& np) {
  const auto refuse = [](auto /*map*/) {
    throw Option_error("defeature cannot honour constraints");
  };
  internal::if_given(np, CGAL::internal_np::vertex_is_constrained, refuse);
  internal::if_given(np, CGAL::internal_np::edge_is_constrained, refuse);
  return internal::run_in_place(
      internal::defeature_wedge_mesh, mesh, options,
      internal::exchange_for(mesh, Attribute_maps<Mesh>::standard(mesh), np),
      internal::point_map_of(mesh, np));
}

template <class Mesh, class = internal::If_face_graph<Mesh>>
Defeature_report defeature(Mesh& mesh, const Defeature_options& options) {
  return defeature(mesh, options, CGAL::parameters::default_values());
}

/// @}
}  // namespace whittle
