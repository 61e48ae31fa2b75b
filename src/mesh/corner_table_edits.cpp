// SPDX-License-Identifier: GPL-3.0-or-later
// The flips and splits of a corner table.
#include "mesh/corner_table.h"

namespace whittle::internal {

/// Visits the halfedges between two vertices, either way. It walks the shorter of their lists, so
/// that the hub of a large fan costs no more than its neighbours.
template <class Visit>
void Corner_table::for_each_on_edge(Index a, Index b, const Visit& visit) const {
  if (vertices[b].valence < vertices[a].valence) std::swap(a, b);
  for_each_spoke(a, [&](const Spoke& spoke) {
    if (spoke.next == b) visit(spoke.corner);
    if (spoke.previous == b) visit(previous_in_face(spoke.corner));
  });
}

Corner Corner_table::opposite(Corner corner) const {
  assert(faces[face_of(corner)].alive());
  std::size_t count = 0;
  Corner other = no_index;
  for_each_on_edge(source(corner), target(corner), [&](Corner found) {
    ++count;
    if (source(found) != source(corner)) other = found;
  });
  return count == 2 ? other : no_index;
}

bool Corner_table::are_joined(Index a, Index b) const {
  bool joined = false;
  for_each_on_edge(a, b, [&](Corner /*corner*/) { joined = true; });
  return joined;
}

Few<Corner> Corner_table::halfedges_between(Index a, Index b) const {
  Few<Corner> found;
  for_each_on_edge(a, b, [&](Corner corner) { found.push_back(corner); });
  return found;
}

bool Corner_table::is_smooth(Corner corner) const {
  const Corner other = opposite(corner);
  return other != no_index && group(corner) == group(other) &&
         (!has_wedges() || (wedge(corner) == wedge(next_in_face(other)) &&
                            wedge(other) == wedge(next_in_face(corner))));
}

Face_edit::Face Corner_table::with_corner(Corner corner, Index vertex, Index wedge) const {
  Face_edit::Face face = face_at(face_of(corner));
  face.vertices[slot_of(corner)] = vertex;
  face.wedges[slot_of(corner)] = wedge;
  return face;
}

std::optional<Face_edit> Corner_table::flip(Corner corner) const {
  if (!is_smooth(corner)) return std::nullopt;
  const Corner other = opposite(corner);
  const Corner apex = previous_in_face(corner);
  const Corner far_apex = previous_in_face(other);
  if (source(apex) == source(far_apex) || are_joined(source(apex), source(far_apex)))
    return std::nullopt;
  return Face_edit{{face_of(corner), face_of(other)},
                   {with_corner(corner, source(far_apex), has_wedges() ? wedge(far_apex) : 0),
                    with_corner(other, source(apex), has_wedges() ? wedge(apex) : 0)}};
}

Face_edit Corner_table::split_face(Index face, Index vertex, Index wedge) const {
  Face_edit edit{{face}, {}};
  for (const Corner corner : corners_of_face(face))
    edit.new_faces.push_back(with_corner(corner, vertex, wedge));
  return edit;
}

Face_edit Corner_table::split_edge(Corner corner, Index vertex, Index wedge,
                                   Index far_wedge) const {
  const Corner other = opposite(corner);
  if (other == no_index)
    return {{face_of(corner)},
            {with_corner(corner, vertex, wedge), with_corner(next_in_face(corner), vertex, wedge)}};
  return {{face_of(corner), face_of(other)},
          {with_corner(corner, vertex, wedge), with_corner(other, vertex, far_wedge),
           with_corner(next_in_face(corner), vertex, wedge),
           with_corner(next_in_face(other), vertex, far_wedge)}};
}

Index Corner_table::add_vertex(const Vec3& position) {
  vertices.push_back({position, 0, false, true, 0, false, false, false, false, false});
  lists_.add_vertex();
  if (!planes_at.empty()) planes_at.push_back(0);
  vertex_name.push_back(static_cast<Index>(vertex_names()));
  ++added_vertices_;
  return static_cast<Index>(vertices.size() - 1);
}

Index Corner_table::add_vertex(const Vec3& position, Corner edge) {
  const Index v = add_vertex(position);
  vertices[v].anchored =
      !curves.empty() && vertices[source(edge)].stays_put() && vertices[target(edge)].stays_put();
  vertices[v].facing = vertices[source(edge)].facing & vertices[target(edge)].facing;
  if (!planes_at.empty()) planes_at[v] = planes_at[source(edge)] & planes_at[target(edge)];
  return v;
}

Few<Index> Corner_table::apply(const Face_edit& edit) {
  Few<Index> newcomers;
  for (const Face_edit::Face& face : edit.new_faces) {
    assert(!repeats_a_vertex(face.vertices));
    for (const Index v : face.vertices) {
      if (!vertices[v].alive()) newcomers.push_back(v);
    }
  }
  for (const Index f : edit.old_faces) {
    assert(faces[f].alive());
    for (const Corner corner : corners_of_face(f)) {
      lists_.remove(source(corner), vertices[source(corner)].valence--, corner);
      vertices[source(corner)].stale = true;
    }
    faces[f].vertices[0] = no_index;
  }

  Few<Index> numbers;
  for (std::size_t i = 0; i < edit.new_faces.size(); ++i) {
    const bool is_added = i >= edit.old_faces.size();
    const Index f =
        numbers.emplace_back(is_added ? static_cast<Index>(faces.size()) : edit.old_faces[i]);
    if (is_added) {
      faces.push_back({{}, faces[edit.parent(i)].group, static_cast<Index>(face_names())});
      added_face_sources_.push_back(source_face(edit.parent(i)));
      if (has_wedges()) wedges.emplace_back();
    }
    faces[f].vertices = edit.new_faces[i].vertices;
    if (has_wedges()) wedges[f] = edit.new_faces[i].wedges;
    for (const Corner corner : corners_of_face(f))
      lists_.push(source(corner), vertices[source(corner)].valence++, corner);
  }
  for (const Index v : newcomers) classify(v);
  return numbers;
}

}  // namespace whittle::internal
