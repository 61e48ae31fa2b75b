// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/compiled_jobs.h"
#include "whittle/internal/face_graph_exchange.h"
#include "whittle/maps.h"

namespace whittle::internal {

/// Gives a face graph the connectivity of a result. Elements are reused wherever the result
/// descends from them, so that their descriptors and properties stay.
template <class Mesh>
class Face_graph_rewiring {
  using Traits = boost::graph_traits<Mesh>;
  using Vertex = typename Traits::vertex_descriptor;
  using Halfedge = typename Traits::halfedge_descriptor;
  using Edge = typename Traits::edge_descriptor;
  using Face = typename Traits::face_descriptor;

 public:
  /// The mesh's element for each of the result's.
  struct Elements {
    std::vector<Vertex> vertices;
    std::vector<Face> faces;
  };

  static Elements apply(const Reduced_mesh& reduced, Mesh& mesh) {
    Face_graph_rewiring rewiring(reduced, mesh);
    rewiring.choose_vertices();
    rewiring.keep_locked_edges();
    rewiring.choose_faces_and_edges();
    rewiring.link_faces();
    rewiring.link_borders();
    rewiring.remove_unused();
    return {std::move(rewiring.vertex_of_), std::move(rewiring.face_of_)};
  }

 private:
  /// The mesh's old elements of one kind, each of which can be claimed once.
  template <class Element>
  struct Pool {
    std::vector<Element> elements;
    Numbering<Element> numbering;
    std::vector<bool> claimed;

    template <class Range>
    Pool(const Range& range, std::size_t size)
        : elements(range.begin(), range.end()), numbering(range, size), claimed(size) {}

    bool claim(Element element) {
      const Index number = numbering.number_of(element);
      const bool free = !claimed[number];
      claimed[number] = true;
      return free;
    }
  };

  Face_graph_rewiring(const Reduced_mesh& reduced, Mesh& mesh)
      : reduced_(reduced),
        mesh_(mesh),
        opposite_(opposite_halfedges(reduced.mesh)),
        vertices_(vertices(mesh), num_vertices(mesh)),
        edges_(edges(mesh), num_edges(mesh)),
        faces_(faces(mesh), num_faces(mesh)),
        halfedge_of_(opposite_.size(), Traits::null_halfedge()) {}

  /// The result's halfedges are numbered as its corners.
  static std::size_t after(std::size_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }
  Index number_at(std::size_t corner) const {
    return reduced_.mesh.triangles[corner / 3][corner % 3];
  }
  Vertex vertex_at(std::size_t corner) const { return vertex_of_[number_at(corner)]; }
  bool is_isolated(Vertex v) const { return halfedge(v, mesh_) == Traits::null_halfedge(); }

  void choose_vertices() {
    for (const Vertex v : vertices_.elements) {
      if (is_isolated(v)) vertices_.claim(v);
    }
    for (const Index old : reduced_.source_vertex) {
      const bool reuses = old != no_index && vertices_.claim(vertices_.numbering[old]);
      vertex_of_.push_back(reuses ? vertices_.numbering[old] : add_vertex(mesh_));
    }
  }

  void choose(std::size_t corner, Halfedge h) {
    halfedge_of_[corner] = h;
    if (opposite_[corner] != no_index) halfedge_of_[opposite_[corner]] = opposite(h, mesh_);
  }

  /// A constrained edge stays the same element, so that the map which marks it still does.
  void keep_locked_edges() {
    const std::vector<bool>& locked = reduced_.mesh.locked;
    for (std::size_t corner = 0; !locked.empty() && corner < halfedge_of_.size(); ++corner) {
      if (!locked[number_at(corner)] || !locked[number_at(after(corner))] ||
          is_isolated(vertex_at(after(corner))))
        continue;
      const auto [h, exists] = halfedge(vertex_at(corner), vertex_at(after(corner)), mesh_);
      if (exists && edges_.claim(edge(h, mesh_))) choose(corner, h);
    }
  }

  void choose_faces_and_edges() {
    for (std::size_t f = 0; f < reduced_.source_face.size(); ++f) {
      const Face old = faces_.elements[reduced_.source_face[f]];
      face_of_.push_back(faces_.claim(old) ? old : add_face(mesh_));
      Halfedge h = halfedge(old, mesh_);
      for (std::size_t corner = 3 * f; corner < 3 * f + 3; ++corner, h = next(h, mesh_)) {
        if (halfedge_of_[corner] == Traits::null_halfedge())
          choose(corner, edges_.claim(edge(h, mesh_)) ? h : halfedge(add_edge(mesh_), mesh_));
      }
    }
  }

  void link_faces() {
    for (std::size_t corner = 0; corner < halfedge_of_.size(); ++corner) {
      const Halfedge h = halfedge_of_[corner];
      set_target(h, vertex_at(after(corner)), mesh_);
      set_face(h, face_of_[corner / 3], mesh_);
      set_next(h, halfedge_of_[after(corner)], mesh_);
      set_halfedge(vertex_at(after(corner)), h, mesh_);
      if (corner % 3 == 0) set_halfedge(face_of_[corner / 3], h, mesh_);
    }
  }

  void link_borders() {
    for (std::size_t corner = 0; corner < halfedge_of_.size(); ++corner) {
      if (opposite_[corner] != no_index) continue;
      std::size_t arriving = after(after(corner));
      while (opposite_[arriving] != no_index) arriving = after(after(opposite_[arriving]));
      const Halfedge border = opposite(halfedge_of_[corner], mesh_);
      Halfedge following = opposite(halfedge_of_[arriving], mesh_);
      // Where several fans meet at the vertex, their borders are chained so that one walk sees all.
      if (const Halfedge other = halfedge(vertex_at(corner), mesh_);
          face(other, mesh_) == Traits::null_face()) {
        const Halfedge others = next(other, mesh_);
        set_next(other, following, mesh_);
        following = others;
      }
      set_target(border, vertex_at(corner), mesh_);
      set_face(border, Traits::null_face(), mesh_);
      set_next(border, following, mesh_);
      set_halfedge(vertex_at(corner), border, mesh_);
    }
  }

  void remove_unused() {
    const auto unclaimed = [](auto& pool) {
      decltype(pool.elements) rest;
      std::copy_if(pool.elements.begin(), pool.elements.end(), std::back_inserter(rest),
                   [&](auto element) { return pool.claim(element); });
      return rest;
    };
    // All are looked up before any is removed, since a removed handle cannot be compared.
    for (const Face f : unclaimed(faces_)) remove_face(f, mesh_);
    for (const Edge e : unclaimed(edges_)) remove_edge(e, mesh_);
    for (const Vertex v : unclaimed(vertices_)) remove_vertex(v, mesh_);
  }

  const Reduced_mesh& reduced_;
  Mesh& mesh_;
  std::vector<Index> opposite_;
  Pool<Vertex> vertices_;
  Pool<Edge> edges_;
  Pool<Face> faces_;
  std::vector<Vertex> vertex_of_;
  std::vector<Face> face_of_;
  std::vector<Halfedge> halfedge_of_;
};

/// Gives the result in `maps` the numbers that it has in the rewired mesh.
template <class Mesh>
void renumber_result(Surface_maps& maps, const Mesh& mesh,
                     const typename Face_graph_rewiring<Mesh>::Elements& elements) {
  const Numbering<typename boost::graph_traits<Mesh>::vertex_descriptor> numbering(
      vertices(mesh), num_vertices(mesh));
  const Numbering<Face_of<Mesh>> face_numbering(faces(mesh), num_faces(mesh));
  std::vector<Index> place(face_numbering.size());
  Index count = 0;
  for (const auto f : faces(mesh)) place[face_numbering.number_of(f)] = count++;
  for (Surface_point& point : maps.input_on_result) {
    if (point.face == Surface_point::nowhere) continue;
    point.face = place[face_numbering.number_of(elements.faces[point.face])];
    for (Index& v : point.vertices) v = numbering.number_of(elements.vertices[v]);
  }
  Surface_map renumbered(numbering.size());
  for (std::size_t v = 0; v < elements.vertices.size(); ++v)
    renumbered[numbering.number_of(elements.vertices[v])] = maps.result_on_input[v];
  maps.result_on_input = std::move(renumbered);
}

/// Runs one of the compiled jobs on a copy of `mesh`, and gives `mesh` the result.
template <class Job, class Mesh, class Options, class Point_map>
auto run_in_place(const Job& job, Mesh& mesh, const Options& options,
                  const Face_graph_exchange<Mesh>& exchange, const Point_map& points) {
  using Point = typename boost::property_traits<Point_map>::value_type;
  std::optional<Reduced_mesh> reduced;
  auto report = job(exchange.read(points), options, reduced);
  if (!reduced) return report;
  const auto elements = Face_graph_rewiring<Mesh>::apply(*reduced, mesh);
  const auto& vertex_of = elements.vertices;
  for (std::size_t v = 0; v < vertex_of.size(); ++v) {
    // A point of an exact kernel that has not moved keeps all its digits.
    const Position& position = reduced->mesh.positions[v];
    const Index old = reduced->source_vertex[v];
    if (old == no_index || exchange.numbering()[old] != vertex_of[v] ||
        position_of<Point>(get(points, vertex_of[v])) != position)
      put(points, vertex_of[v], Value_traits<Point>::make(position.data()));
  }
  exchange.write_attributes(reduced->mesh, [&](Index v) { return vertex_of[v]; });
  if (report.maps) renumber_result(*report.maps, mesh, elements);
  return report;
}

}  // namespace whittle::internal
