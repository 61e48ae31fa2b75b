// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/attribute_maps.h"
#include "whittle/error.h"
#include "whittle/internal/compiled_jobs.h"

namespace whittle::internal {

/// Copies geometry and attributes between a `Surface_mesh` and the compiled library's arrays.
/// Vertices keep their indices; faces are numbered in the mesh's order.
template <class Mesh>
struct Surface_mesh_exchange {
  using Vertex = typename Mesh::Vertex_index;
  using Halfedge = typename Mesh::Halfedge_index;
  using Point_traits = Value_traits<typename Mesh::Point>;

  static Position position_of(const typename Mesh::Point& point) {
    Position position{};
    Point_traits::get(point, position.data());
    return position;
  }

  /// The result has one wedge a corner. Corner k of a face is the source of its k-th halfedge.
  static Wedge_mesh read(const Mesh& mesh, const Attribute_maps<Mesh>& maps) {
    Wedge_mesh result;
    if (std::is_same_v<typename Point_traits::Number, float>)
      result.position_type = Scalar_type::float32;
    result.positions.resize(mesh.num_vertices());
    for (const Vertex v : mesh.vertices()) result.positions[v] = position_of(mesh.point(v));
    for (const auto& channel : maps.channels_) {
      result.attributes.push_back(channel.header);
      result.attributes.back().values.resize(3 * channel.header.width * mesh.number_of_faces());
    }
    for (const auto face : mesh.faces()) {
      if (mesh.degree(face) != 3)
        throw Input_error("face " + std::to_string(face.idx()) +
                          " is not a triangle; triangulate the mesh first");
      const auto first = static_cast<Index>(3 * result.triangles.size());
      Triangle& triangle = result.triangles.emplace_back();
      Halfedge h = mesh.prev(mesh.halfedge(face));
      for (std::size_t k = 0; k < 3; ++k, h = mesh.next(h)) {
        triangle[k] = mesh.target(h);
        for (std::size_t a = 0; a < maps.channels_.size(); ++a) {
          Attribute& attribute = result.attributes[a];
          maps.channels_[a].get(mesh.target(h), h,
                                &attribute.values[(first + k) * attribute.width]);
        }
      }
      if (!result.attributes.empty()) result.wedges.push_back({first, first + 1, first + 2});
      if (maps.get_group_) result.face_groups.push_back(maps.get_group_(face));
    }
    return result;
  }

  /// Writes the attributes of `reduced` to a mesh that has its connectivity already.
  static void write_attributes(const Reduced_mesh& reduced, const Attribute_maps<Mesh>& maps,
                               const Mesh& mesh) {
    if (maps.channels_.empty() && !maps.put_group_) return;
    const Wedge_mesh& from = reduced.mesh;
    for (std::size_t f = 0; f < from.triangles.size(); ++f) {
      Halfedge h = mesh.halfedge(Vertex(reduced.source_vertex[from.triangles[f][2]]),
                                 Vertex(reduced.source_vertex[from.triangles[f][0]]));
      if (maps.put_group_) maps.put_group_(mesh.face(h), from.face_groups[f]);
      for (std::size_t k = 0; k < 3; ++k, h = mesh.next(h)) {
        for (std::size_t a = 0; a < maps.channels_.size(); ++a) {
          const Attribute& attribute = from.attributes[a];
          maps.channels_[a].put(mesh.target(h), h,
                                &attribute.values[from.wedges[f][k] * attribute.width]);
        }
      }
    }
  }
};

}  // namespace whittle::internal
