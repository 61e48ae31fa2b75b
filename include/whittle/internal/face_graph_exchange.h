// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Named_function_parameters.h>
#include <CGAL/boost/graph/iterator.h>

#include "whittle/attribute_maps.h"
#include "whittle/error.h"
#include "whittle/internal/numbering.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Well-formed only for a face graph, which keeps the templates on those from taking other types.
template <class Mesh>
using If_face_graph = decltype(num_faces(std::declval<const Mesh&>()));

template <class Mesh>
using Face_of = typename boost::graph_traits<Mesh>::face_descriptor;

template <class Point>
Position position_of(const Point& point) {
  Position position{};
  Value_traits<Point>::get(point, position.data());
  return position;
}

/// The named parameter `vertex_point_map`, or else the mesh's own points.
template <class Mesh, class Named_parameters>
auto point_map_of(Mesh& mesh, const Named_parameters& np) {
  auto given = CGAL::parameters::get_parameter(np, CGAL::internal_np::vertex_point);
  if constexpr (std::is_same_v<decltype(given), CGAL::internal_np::Param_not_found>) {
    return get(CGAL::vertex_point, mesh);
  } else {
    return given;
  }
}

/// Copies geometry and attributes between a face graph and the compiled library's arrays. Faces
/// are numbered in the mesh's order.
template <class Mesh>
class Face_graph_exchange {
 public:
  using Vertex = typename boost::graph_traits<Mesh>::vertex_descriptor;
  using Halfedge = typename boost::graph_traits<Mesh>::halfedge_descriptor;

  Face_graph_exchange(const Mesh& mesh, Attribute_maps<Mesh> maps)
      : mesh_(mesh), maps_(std::move(maps)), vertices_(vertices(mesh), num_vertices(mesh)) {}

  const Numbering<Vertex>& numbering() const { return vertices_; }

  /// The result has one wedge a corner. Corner k of a face is the source of its k-th halfedge.
  template <class Point_map>
  Wedge_mesh read(const Point_map& points) const {
    using Point = typename boost::property_traits<Point_map>::value_type;
    Wedge_mesh result;
    if (std::is_same_v<typename Value_traits<Point>::Number, float>)
      result.position_type = Scalar_type::float32;
    result.positions.resize(vertices_.size());
    for (const Vertex v : vertices(mesh_))
      result.positions[vertices_.number_of(v)] = position_of<Point>(get(points, v));
    for (const auto& channel : maps_.channels_) result.attributes.push_back(channel.header);
    for (const auto f : faces(mesh_)) {
      Halfedge h = prev(halfedge(f, mesh_), mesh_);
      if (next(next(next(h, mesh_), mesh_), mesh_) != h)
        throw Input_error("face " + std::to_string(name_of(f, result.triangles.size())) +
                          " is not a triangle; triangulate the mesh first");
      const auto first = static_cast<Index>(3 * result.triangles.size());
      Triangle& triangle = result.triangles.emplace_back();
      for (std::size_t k = 0; k < 3; ++k, h = next(h, mesh_)) {
        triangle[k] = vertices_.number_of(target(h, mesh_));
        for (std::size_t a = 0; a < maps_.channels_.size(); ++a) {
          Attribute& attribute = result.attributes[a];
          attribute.values.resize((first + k + 1) * attribute.width);
          maps_.channels_[a].get(target(h, mesh_), h,
                                 &attribute.values[(first + k) * attribute.width]);
        }
      }
      if (!result.attributes.empty()) result.wedges.push_back({first, first + 1, first + 2});
      if (maps_.get_group_) result.face_groups.push_back(maps_.get_group_(f));
    }
    return result;
  }

  /// Writes the attributes of a result whose connectivity the mesh has already. `vertex_of` gives
  /// the mesh's vertex for each of its own.
  template <class Vertex_of>
  void write_attributes(const Wedge_mesh& from, const Vertex_of& vertex_of) const {
    if (maps_.channels_.empty() && !maps_.put_group_) return;
    for (std::size_t f = 0; f < from.triangles.size(); ++f) {
      Halfedge h =
          halfedge(vertex_of(from.triangles[f][2]), vertex_of(from.triangles[f][0]), mesh_).first;
      if (maps_.put_group_) maps_.put_group_(face(h, mesh_), from.face_groups[f]);
      for (std::size_t k = 0; k < 3; ++k, h = next(h, mesh_)) {
        for (std::size_t a = 0; a < maps_.channels_.size(); ++a) {
          const Attribute& attribute = from.attributes[a];
          maps_.channels_[a].put(target(h, mesh_), h,
                                 &attribute.values[from.wedges[f][k] * attribute.width]);
        }
      }
    }
  }

 private:
  static std::size_t name_of([[maybe_unused]] Face_of<Mesh> f, [[maybe_unused]] std::size_t place) {
    if constexpr (Has_own_index<Face_of<Mesh>>::value) {
      return f.idx();
    } else {
      return place;
    }
  }

  const Mesh& mesh_;
  Attribute_maps<Mesh> maps_;
  Numbering<Vertex> vertices_;
};

}  // namespace whittle::internal
