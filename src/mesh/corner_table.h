// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "mesh/corner_lists.h"
#include "mesh/face_edit.h"
#include "mesh/feature_curves.h"
#include "mesh/star.h"
#include "support/few.h"
#include "support/renumbering.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The one editable mesh: a corner table on flat arrays, with collapse, flip and split.
///
/// Each vertex has a list of its corners. That needs no manifold, so nothing is cut and no crack
/// can open, and a collapse only joins two lists. A corner also stands for the halfedge that leaves
/// it.
///
/// Numbers change with `compact`, but names do not. An element of the input is named by its number
/// there, and one that an edit adds gets the next free name.
class Corner_table {
 public:
  struct Face {
    /// The first is `no_index` once the face is dead.
    Triangle vertices;
    Index group;
    Index name;

    bool alive() const { return vertices[0] != no_index; }
  };

  struct Vertex {
    Vec3 position;
    /// The length of its list of corners: zero once it is dead.
    Index valence;
    /// It may lie on an edge that does not have two faces wound against each other.
    bool irregular;
    /// Its faces have changed since it was last ranked.
    bool stale;
    /// The directions that all of the input's faces which it stands for face; see `Facing`.
    std::uint8_t facing;
    /// Its corners may differ in wedge or group, or it is the tip of a seam, where they do not.
    bool seam : 1;
    bool locked : 1;
    bool anchored : 1;
    /// It has so many faces that nothing may walk them once for each. So those that die stay in
    /// its list until it is classified again.
    bool hub : 1;
    /// It may lie on the border of a texture chart that is guarded.
    bool on_chart_border : 1;

    bool alive() const { return valence != 0; }
    bool stays_put() const { return locked || anchored; }
  };

  static constexpr std::size_t least_hub_valence = 49;

  enum class Layout {
    z_order,  ///< Neighbours in space are near in memory, which the schedulers' blocks need.
    as_given  ///< Vertices and faces keep their numbers.
  };

  /// \pre No triangle repeats a vertex. Wedges without attributes are mere labels, and keep their
  /// numbers.
  explicit Corner_table(const Wedge_mesh& mesh, Layout layout = Layout::z_order);

  template <class Visit>
  void for_each_spoke(Index v, const Visit& visit) const {
    lists_.for_each(v, vertices[v].valence, [&](Corner corner) {
      const Face& face = faces[face_of(corner)];
      const Triangle t = turned_to(slot_of(corner), face.vertices);
      if (face.alive()) visit(Spoke{corner, t[1], t[2]});
    });
  }
  /// \pre The vertex has lost no face since it was classified.
  Corner first_corner(Index v) const { return lists_.first_block(v).corners[0]; }

  /// Visits the corners of the living faces, in order.
  template <class Visit>
  void for_each_corner(const Visit& visit) const {
    for (Index f = 0; f < faces.size(); ++f) {
      for (const Corner corner : corners_of_face(f)) {
        if (faces[f].alive()) visit(corner);
      }
    }
  }

  void gather(Index v, Star& star) const;

  /// Asks the processor to fetch some consecutive vertices and their faces.
  void prefetch(Index begin, Index end) const;

  /// Kills the faces that the two vertices share, and gives the rest to `kept`. Marks all whose
  /// faces change as stale.
  void merge_vertices(Index kept, const Star& kept_star, Index removed, const Star& removed_star);

  /// Kills all that is connected to the vertex. Returns the vertices.
  std::vector<Index> remove_piece(Index v);

  /// The halfedge that runs against this one, if the edge has just those two; else `no_index`.
  Corner opposite(Corner corner) const;
  bool are_joined(Index a, Index b) const;
  /// Either way.
  Few<Corner> halfedges_between(Index a, Index b) const;
  /// Whether the edge has two faces, and is neither a seam nor a border between groups.
  bool is_smooth(Corner corner) const;

  /// Empty unless the edge is smooth and the other diagonal is no edge yet.
  std::optional<Face_edit> flip(Corner corner) const;
  /// Each puts in a vertex without faces. `far_wedge` is its wedge in the opposite face.
  Face_edit split_face(Index face, Index vertex, Index wedge) const;
  Face_edit split_edge(Corner corner, Index vertex, Index wedge, Index far_wedge) const;
  Index add_vertex(const Vec3& position);
  /// One that is to split the edge, and so keeps to what both of its ends keep to.
  Index add_vertex(const Vec3& position, Corner edge);
  /// Carries out an edit, and marks all whose faces change as stale. Returns the new faces.
  Few<Index> apply(const Face_edit& edit);
  /// Sets `irregular`, `seam` and `hub` anew, which edits only ever raise.
  void classify(Index v);
  void classify_vertices();

  struct Survivors {
    Renumbering vertices;
    Renumbering wedges;
  };

  /// Closes the gaps that dead elements leave. The order of the living stays.
  Survivors compact();

  /// The mesh must be compact.
  Reduced_mesh extract() const;
  std::vector<Vec3> positions() const;
  std::vector<Triangle> triangles() const;

  const Vec3& position(Index v) const { return vertices[v].position; }
  Corners corners(Index f) const { return corners(faces[f].vertices); }
  Corners corners(const Triangle& t) const {
    return {position(t[0]), position(t[1]), position(t[2])};
  }
  Index source(Corner corner) const { return faces[face_of(corner)].vertices[slot_of(corner)]; }
  Index target(Corner corner) const { return source(next_in_face(corner)); }
  Face_edit::Face face_at(Index f) const {
    return {faces[f].vertices, has_wedges() ? wedges[f] : Triangle{}};
  }
  /// The face of the input that this one descends from.
  Index source_face(Index f) const {
    const Index name = faces[f].name;
    return name >= input_faces_ ? added_face_sources_[name - input_faces_] : name;
  }
  Triangle names_of(const Triangle& t) const {
    return {vertex_name[t[0]], vertex_name[t[1]], vertex_name[t[2]]};
  }
  /// Every name is below these.
  std::size_t face_names() const { return input_faces_ + added_face_sources_.size(); }
  std::size_t vertex_names() const { return input_vertices_ + added_vertices_; }

  bool has_wedges() const { return !wedges.empty(); }
  Index wedge(Corner corner) const { return wedges[face_of(corner)][slot_of(corner)]; }
  Index& wedge(Corner corner) { return wedges[face_of(corner)][slot_of(corner)]; }
  /// The wedges of the corner's face, from that corner on.
  Triangle wedges_from(Corner corner) const {
    return turned_to(slot_of(corner), wedges[face_of(corner)]);
  }
  /// Null without attributes.
  std::array<const double*, 3> rows_of(const Triangle& own) const {
    if (attributes.width() == 0) return {};
    return {attributes.row(own[0]), attributes.row(own[1]), attributes.row(own[2])};
  }
  Index group(Corner corner) const { return faces[face_of(corner)].group; }
  Plane_set planes_of(Index v) const { return planes_at.empty() ? 0 : planes_at[v]; }
  bool is_feature_edge(Index a, Index b) const {
    return !curves.empty() && curves.has_edge(vertex_name[a], vertex_name[b]);
  }
  bool has_groups() const { return has_groups_; }
  /// `p`, as the mesh's number type holds it.
  Vec3 representable(const Vec3& p) const { return representable_in(position_type_, p); }

  Large_vector<Vertex> vertices;
  Large_vector<Face> faces;
  /// One a face; empty without attributes.
  Large_vector<Triangle> wedges;
  Attribute_table attributes;
  Large_vector<Index> vertex_name;
  /// As in `Wedge_mesh`.
  std::vector<Index> piece_of_group;
  std::vector<Kept_plane> planes;
  std::vector<Plane_set> planes_at;
  Feature_curves curves;

 private:
  void copy_wedges(const Wedge_mesh& mesh);
  void link_corners();
  Renumbering compact_wedges();
  void gather_hub(Index v, Star& star) const;

  template <class Visit>
  void for_each_on_edge(Index a, Index b, const Visit& visit) const;
  Face_edit::Face with_corner(Corner corner, Index vertex, Index wedge) const;

  Corner_lists lists_;
  std::size_t input_faces_;
  std::size_t input_vertices_;
  std::size_t added_vertices_ = 0;
  std::vector<Index> added_face_sources_;
  bool has_groups_;
  Scalar_type position_type_;
};

}  // namespace whittle::internal
