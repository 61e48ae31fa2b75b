// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/surface_mesh_exchange.h"

namespace whittle::internal {

/// Gives a `Surface_mesh` the connectivity and points of a result. Elements are reused wherever
/// the result descends from them, so that their indices and properties stay.
template <class Mesh>
class Surface_mesh_rewiring {
 public:
  /// Elements that are new get their index written into `reduced`.
  static void apply(Reduced_mesh& reduced, Mesh& mesh) {
    Surface_mesh_rewiring rewiring(reduced, mesh);
    rewiring.choose_vertices();
    rewiring.choose_faces_and_edges();
    rewiring.link_faces();
    rewiring.link_borders();
    rewiring.remove_unused();
  }

 private:
  using Vertex = typename Mesh::Vertex_index;
  using Halfedge = typename Mesh::Halfedge_index;
  using Edge = typename Mesh::Edge_index;
  using Face = typename Mesh::Face_index;

  /// The mesh's old elements of one kind, each of which can be claimed once.
  template <class Element>
  struct Pool {
    std::vector<Element> elements;
    std::vector<bool> claimed;

    template <class Range>
    Pool(const Range& range, std::size_t size)
        : elements(range.begin(), range.end()), claimed(size) {}
    bool claim(Element element) {
      const bool free = !claimed[element.idx()];
      claimed[element.idx()] = true;
      return free;
    }
  };

  Surface_mesh_rewiring(Reduced_mesh& reduced, Mesh& mesh)
      : reduced_(reduced),
        mesh_(mesh),
        opposite_(opposite_halfedges(reduced.mesh)),
        vertices_(mesh.vertices(), mesh.num_vertices()),
        edges_(mesh.edges(), mesh.num_edges()),
        faces_(mesh.faces(), mesh.num_faces()) {}

  static std::size_t next(std::size_t halfedge) {
    return halfedge % 3 == 2 ? halfedge - 2 : halfedge + 1;
  }
  Vertex source(std::size_t halfedge) const {
    return Vertex(reduced_.source_vertex[reduced_.mesh.triangles[halfedge / 3][halfedge % 3]]);
  }

  void choose_vertices() {
    for (const Vertex v : vertices_.elements) {
      if (mesh_.is_isolated(v)) vertices_.claim(v);
    }
    for (std::size_t i = 0; i < reduced_.source_vertex.size(); ++i) {
      Index& v = reduced_.source_vertex[i];
      if (v == no_index || !vertices_.claim(Vertex(v))) v = mesh_.add_vertex();
      mesh_.point(Vertex(v)) =
          Surface_mesh_exchange<Mesh>::Point_traits::make(reduced_.mesh.positions[i].data());
    }
  }

  void choose_faces_and_edges() {
    halfedge_of_.resize(opposite_.size());
    for (std::size_t f = 0; f < reduced_.source_face.size(); ++f) {
      const Face old = faces_.elements[reduced_.source_face[f]];
      face_of_.push_back(faces_.claim(old) ? old : mesh_.add_face());
      Halfedge h = mesh_.halfedge(old);
      for (std::size_t halfedge = 3 * f; halfedge < 3 * f + 3; ++halfedge, h = mesh_.next(h)) {
        if (halfedge_of_[halfedge] != Mesh::null_halfedge()) continue;
        halfedge_of_[halfedge] = edges_.claim(mesh_.edge(h)) ? h : mesh_.add_edge();
        if (opposite_[halfedge] != no_index)
          halfedge_of_[opposite_[halfedge]] = mesh_.opposite(halfedge_of_[halfedge]);
      }
    }
  }

  void link_faces() {
    for (std::size_t halfedge = 0; halfedge < halfedge_of_.size(); ++halfedge) {
      const Halfedge h = halfedge_of_[halfedge];
      mesh_.set_target(h, source(next(halfedge)));
      mesh_.set_face(h, face_of_[halfedge / 3]);
      mesh_.set_next(h, halfedge_of_[next(halfedge)]);
      mesh_.set_halfedge(source(next(halfedge)), h);
      if (halfedge % 3 == 0) mesh_.set_halfedge(face_of_[halfedge / 3], h);
    }
  }

  void link_borders() {
    for (std::size_t halfedge = 0; halfedge < halfedge_of_.size(); ++halfedge) {
      if (opposite_[halfedge] != no_index) continue;
      std::size_t arriving = next(next(halfedge));
      while (opposite_[arriving] != no_index) arriving = next(next(opposite_[arriving]));
      const Halfedge border = mesh_.opposite(halfedge_of_[halfedge]);
      Halfedge following = mesh_.opposite(halfedge_of_[arriving]);
      // Where several fans meet at the vertex, their borders are chained so that one walk sees all.
      if (const Halfedge other = mesh_.halfedge(source(halfedge)); mesh_.is_border(other)) {
        const Halfedge others = mesh_.next(other);
        mesh_.set_next(other, following);
        following = others;
      }
      mesh_.set_target(border, source(halfedge));
      mesh_.set_face(border, Mesh::null_face());
      mesh_.set_next(border, following);
      mesh_.set_halfedge(source(halfedge), border);
    }
  }

  void remove_unused() {
    for (const Face f : faces_.elements) {
      if (faces_.claim(f)) mesh_.remove_face(f);
    }
    for (const Edge e : edges_.elements) {
      if (edges_.claim(e)) mesh_.remove_edge(e);
    }
    for (const Vertex v : vertices_.elements) {
      if (vertices_.claim(v)) mesh_.remove_vertex(v);
    }
  }

  Reduced_mesh& reduced_;
  Mesh& mesh_;
  std::vector<Index> opposite_;
  Pool<Vertex> vertices_;
  Pool<Edge> edges_;
  Pool<Face> faces_;
  std::vector<Face> face_of_;
  std::vector<Halfedge> halfedge_of_;
};

/// Runs one of the compiled jobs on a copy of `mesh`, and gives `mesh` the result.
template <class Job, class Mesh, class Options>
auto run_in_place(const Job& job, Mesh& mesh, const Options& options,
                  const Attribute_maps<Mesh>& maps) {
  std::optional<Reduced_mesh> reduced;
  auto report = job(Surface_mesh_exchange<Mesh>::read(mesh, maps), options, reduced);
  if (reduced) {
    Surface_mesh_rewiring<Mesh>::apply(*reduced, mesh);
    Surface_mesh_exchange<Mesh>::write_attributes(*reduced, maps, mesh);
  }
  return report;
}

}  // namespace whittle::internal
