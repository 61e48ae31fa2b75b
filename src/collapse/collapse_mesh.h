// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "support/large_vector.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A face's corner: four times the face, plus 0, 1 or 2.
using Corner = Index;
inline Index face_of(Corner corner) { return corner >> 2U; }
inline Index slot_of(Corner corner) { return corner & 3U; }

/// A face as one of its vertices sees it.
struct Spoke {
  Corner corner;
  Index next;
  Index previous;

  bool touches(Index v) const { return next == v || previous == v; }
};

/// The faces around a vertex, in no order.
using Star = std::vector<Spoke>;

/// How many of the star's faces have the vertex `other`.
inline std::size_t shared_faces(const Star& star, Index other) {
  std::size_t count = 0;
  for (const Spoke& spoke : star) count += spoke.touches(other) ? 1 : 0;
  return count;
}

/// The mesh that collapses edit, on flat arrays in Z-order.
///
/// Each vertex heads a linked list of its corners. That needs no manifold, so nothing is cut and
/// no crack can open, and a collapse only joins two lists. Faces that die stay in the lists of
/// their other vertices until `prune` takes them out.
class Collapse_mesh {
 public:
  struct Face {
    /// The first is `no_index` once the face is dead.
    Triangle vertices;
    Index group;
    std::array<Corner, 3> next_at_vertex;
    Index source;

    bool alive() const { return vertices[0] != no_index; }
  };

  struct Vertex {
    Vec3 position;
    /// `no_index` once the vertex is dead.
    Corner first;
    /// It may lie on an edge that does not have two faces wound against each other.
    bool irregular;
    /// Its corners may differ in wedge or group.
    bool seam;
    bool locked;
    /// Its faces have changed since its quadric was made.
    bool stale;

    bool alive() const { return first != no_index; }
  };

  /// No triangle of `mesh` may repeat a vertex.
  explicit Collapse_mesh(const Wedge_mesh& mesh);

  template <class Visit>
  void for_each_spoke(Index v, const Visit& visit) const {
    for (Corner corner = vertices[v].first; corner != no_index;) {
      const Face& face = faces[face_of(corner)];
      const Index k = slot_of(corner);
      // The shifts are table look-ups for (k + 1) % 3 and (k + 2) % 3.
      if (face.alive())
        visit(Spoke{corner, face.vertices[(9U >> (2 * k)) & 3U],
                    face.vertices[(18U >> (2 * k)) & 3U]});
      corner = face.next_at_vertex[k];
    }
  }

  void gather(Index v, Star& star) const {
    star.clear();
    for_each_spoke(v, [&](const Spoke& spoke) { star.push_back(spoke); });
  }

  /// Takes the dead faces out of the vertex's list.
  void prune(Index v) {
    for (Corner* link = &vertices[v].first; *link != no_index;) {
      Face& face = faces[face_of(*link)];
      if (face.alive()) {
        link = &face.next_at_vertex[slot_of(*link)];
      } else {
        *link = face.next_at_vertex[slot_of(*link)];
      }
    }
  }

  /// Kills the faces that the two vertices share, and gives the rest to `kept`. Marks all whose
  /// faces change as stale.
  void merge_vertices(Index kept, const Star& kept_star, Index removed, const Star& removed_star);

  /// Old numbers in their new order.
  struct Survivors {
    std::vector<Index> vertices;
    std::vector<Index> wedges;
  };

  /// Closes the gaps that dead elements leave. The order of the living stays.
  Survivors compact();

  /// The mesh must be compact.
  Reduced_mesh extract() const;
  std::vector<Vec3> positions() const;
  std::vector<Triangle> triangles() const;

  const Vec3& position(Index v) const { return vertices[v].position; }
  Corners corners(Index f) const {
    const Triangle& t = faces[f].vertices;
    return {position(t[0]), position(t[1]), position(t[2])};
  }
  bool has_wedges() const { return attributes.width() > 0; }
  Index wedge(Corner corner) const { return wedges[face_of(corner)][slot_of(corner)]; }
  Index& wedge(Corner corner) { return wedges[face_of(corner)][slot_of(corner)]; }
  /// The wedges of the corner's face, from that corner on.
  Triangle wedges_from(Corner corner) const {
    const Triangle& t = wedges[face_of(corner)];
    const Index k = slot_of(corner);
    return {t[k], t[next_corner(k)], t[previous_corner(k)]};
  }
  Index group(Corner corner) const { return faces[face_of(corner)].group; }
  bool has_groups() const { return has_groups_; }
  /// `p`, as the mesh's number type holds it.
  Vec3 representable(const Vec3& p) const {
    return position_type_ == Scalar_type::float32 ? rounded_to_float(p) : p;
  }

  Large_vector<Vertex> vertices;
  Large_vector<Face> faces;
  /// One a face; empty without attributes.
  Large_vector<Triangle> wedges;
  Attribute_table attributes;
  Large_vector<Index> source_vertex;

 private:
  void copy_wedges(const Wedge_mesh& mesh);
  void link_corners();
  void classify(Index v);
  std::vector<Index> compact_wedges();

  bool has_groups_;
  Scalar_type position_type_;
};

/// Keeps the elements at `survivors`, which ascend; each element is `stride` items.
template <class Vector>
void keep_only(Vector& items, const std::vector<Index>& survivors, std::size_t stride = 1) {
  if (items.empty()) return;
  for (std::size_t i = 0; i < survivors.size(); ++i) {
    for (std::size_t j = 0; j < stride; ++j)
      items[i * stride + j] = items[survivors[i] * stride + j];
  }
  items.resize(survivors.size() * stride);
}

}  // namespace whittle::internal
