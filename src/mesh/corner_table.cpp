// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/corner_table.h"

#include <numeric>

#include "geometry/morton.h"
#include "support/hash.h"

namespace whittle::internal {

namespace {

/// A counting sort puts each face beside its first vertex.
Large_vector<Index> faces_by_first_vertex(const std::vector<Triangle>& triangles,
                                          const Large_vector<Index>& number) {
  std::vector<Index> starts(number.size() + 1);
  for (const Triangle& t : triangles) ++starts[number[t[0]] + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Large_vector<Index> order(triangles.size());
  for (Index f = 0; f < triangles.size(); ++f) order[starts[number[triangles[f][0]]]++] = f;
  return order;
}

}  // namespace

Corner_table::Corner_table(const Wedge_mesh& mesh, Layout layout)
    : piece_of_group(mesh.piece_of_group),
      planes(mesh.planes),
      planes_at(mesh.planes_at.size()),
      curves(mesh),
      input_faces_(mesh.triangles.size()),
      input_vertices_(mesh.positions.size()),
      has_groups_(!mesh.face_groups.empty()),
      position_type_(mesh.position_type) {
  assert(std::none_of(mesh.triangles.begin(), mesh.triangles.end(), repeats_a_vertex));
  const bool sorts = layout == Layout::z_order;
  const auto point = [&](std::size_t v) { return mesh.positions[v]; };
  const auto order =
      sorts ? morton_order(
                  input_vertices_,
                  core_box(input_vertices_, bounding_box(mesh.positions, mesh.triangles), point),
                  point)
            : Large_vector<Morton_entry>();
  Large_vector<Index> number(input_vertices_);
  vertices.resize(input_vertices_);
  vertex_name.resize(input_vertices_);
  parallel_for(input_vertices_, 16384, [&](std::size_t v) {
    const Index name = sorts ? order[v].item : static_cast<Index>(v);
    number[name] = static_cast<Index>(v);
    vertex_name[v] = name;
    vertices[v] = {mesh.positions[name],   no_index, false, true, 0, false, mesh.is_locked(name),
                   mesh.is_anchored(name), false,    false};
    if (!planes_at.empty()) planes_at[v] = mesh.planes_at[name];
  });

  const auto face_order =
      sorts ? faces_by_first_vertex(mesh.triangles, number) : Large_vector<Index>();
  faces.resize(input_faces_);
  parallel_for(faces.size(), 16384, [&](std::size_t f) {
    const Index name = sorts ? face_order[f] : static_cast<Index>(f);
    const Triangle& t = mesh.triangles[name];
    faces[f] = {{number[t[0]], number[t[1]], number[t[2]]},
                has_groups_ ? mesh.face_groups[name] : 0,
                {},
                name};
  });
  if (!mesh.attributes.empty()) {
    copy_wedges(mesh);
  } else if (!mesh.wedges.empty()) {
    for (const Face& face : faces) wedges.push_back(mesh.wedges[face.name]);
  }
  link_corners();
  classify_vertices();
}

void Corner_table::classify_vertices() {
  parallel_for(vertices.size(), 4096, [&](std::size_t v) { classify(static_cast<Index>(v)); });
}

void Corner_table::copy_wedges(const Wedge_mesh& mesh) {
  std::vector<Index> number(row_count(mesh.attributes[0]), no_index);
  std::vector<Index> rows;
  wedges.resize(faces.size());
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Index row = mesh.wedges[faces[f].name][k];
      if (number[row] == no_index) {
        number[row] = static_cast<Index>(rows.size());
        rows.push_back(row);
      }
      wedges[f][k] = number[row];
    }
  }
  attributes = Attribute_table(mesh.attributes, rows);
}

void Corner_table::link_corners() {
  for (auto f = static_cast<Index>(faces.size()); f-- > 0;) {
    for (Index k = 0; k < 3; ++k) {
      Corner& first = vertices[faces[f].vertices[k]].first;
      faces[f].next_at_vertex[k] = first;
      first = 4 * f + k;
    }
  }
}

void Corner_table::classify(Index v) {
  // Around a regular vertex, each neighbour comes once as `next` and once as `previous`.
  constexpr std::size_t usual_valence = 16;
  std::array<Index, usual_valence> seen{};
  std::size_t valence = 0;
  std::uint64_t balance = 0;
  bool repeated = false;
  Vertex& vertex = vertices[v];
  vertex.seam = false;
  for_each_spoke(v, [&](const Spoke& spoke) {
    balance += scramble(spoke.next + 1ULL) - scramble(spoke.previous + 1ULL);
    if (valence < usual_valence) {
      for (std::size_t i = 0; i < valence; ++i) repeated |= seen[i] == spoke.next;
      seen[valence] = spoke.next;
    }
    ++valence;
    vertex.seam |= group(spoke.corner) != group(vertex.first) ||
                   (has_wedges() && wedge(spoke.corner) != wedge(vertex.first));
  });
  vertex.irregular = balance != 0 || repeated || valence < 3 || valence > usual_valence;
  vertex.hub = valence >= least_hub_valence;
}

void Corner_table::prefetch(Index begin, Index end) const {
  for (Index v = begin; v < end; ++v) {
    if (!vertices[v].alive()) continue;
    const std::size_t face = face_of(vertices[v].first);
    __builtin_prefetch(&faces[face]);
    __builtin_prefetch(&faces[std::min(face + 2, faces.size() - 1)]);
  }
}

void Corner_table::merge_vertices(Index kept, const Star& kept_star, Index removed,
                                  const Star& removed_star) {
  assert(kept != removed && shared_faces(kept_star, removed) > 0);
  Corner* link = &vertices[kept].first;
  const auto adopt = [&](const Star& star, Index other_end) {
    for (const Spoke& spoke : star) {
      vertices[spoke.next].stale = true;
      vertices[spoke.previous].stale = true;
      Face& face = faces[face_of(spoke.corner)];
      if (spoke.touches(other_end)) {
        face.vertices[0] = no_index;
        continue;
      }
      face.vertices[slot_of(spoke.corner)] = kept;
      *link = spoke.corner;
      link = &face.next_at_vertex[slot_of(spoke.corner)];
    }
  };
  adopt(kept_star, removed);
  adopt(removed_star, kept);
  *link = no_index;
  vertices[kept].irregular |= vertices[removed].irregular;
  vertices[kept].facing &= vertices[removed].facing;
  vertices[kept].seam |= vertices[removed].seam;
  vertices[kept].locked |= vertices[removed].locked;
  vertices[kept].anchored |= vertices[removed].anchored;
  vertices[kept].on_chart_border |= vertices[removed].on_chart_border;
  if (!planes_at.empty()) planes_at[kept] |= planes_at[removed];
  if (!curves.empty()) curves.merge(vertex_name[kept], vertex_name[removed]);
  vertices[kept].stale = true;
  vertices[removed].first = no_index;
}

Corner_table::Survivors Corner_table::compact() {
  Survivors survivors;
  Large_vector<Index> number(vertices.size());
  survivors.vertices.reserve(vertices.size());
  for_each_chunk(vertices.size(), 8192, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) {
      Corner& first = vertices[v].first;
      while (vertices[v].stale && first != no_index && !faces[face_of(first)].alive())
        first = faces[face_of(first)].next_at_vertex[slot_of(first)];
    }
  });
  for (Index v = 0; v < vertices.size(); ++v) {
    number[v] = static_cast<Index>(survivors.vertices.size());
    if (!vertices[v].alive()) continue;
    vertices[v].first = no_index;
    survivors.vertices.push_back(v);
  }
  parallel_for(2, 1, [&](std::size_t half) {
    if (half == 0) {
      keep_only(vertices, survivors.vertices);
      keep_only(vertex_name, survivors.vertices);
      keep_only(planes_at, survivors.vertices);
      return;
    }
    std::size_t count = 0;
    for (std::size_t f = 0; f < faces.size(); ++f) {
      const bool alive = faces[f].alive();
      if (has_wedges()) wedges[count] = wedges[f];
      faces[count] = faces[f];
      count += alive ? 1 : 0;
    }
    faces.resize(count);
    if (has_wedges()) wedges.resize(count);
  });
  parallel_for(faces.size(), 16384, [&](std::size_t f) {
    for (Index& v : faces[f].vertices) v = number[v];
  });
  link_corners();
  if (attributes.width() > 0) survivors.wedges = compact_wedges();
  return survivors;
}

std::vector<Index> Corner_table::compact_wedges() {
  std::vector<Index> number(attributes.rows(), no_index);
  for (const Triangle& t : wedges) {
    for (const Index w : t) number[w] = 0;
  }
  std::vector<Index> survivors;
  for (Index w = 0; w < number.size(); ++w) {
    if (number[w] == no_index) continue;
    number[w] = static_cast<Index>(survivors.size());
    if (number[w] != w)
      std::copy_n(attributes.row(w), attributes.width(), attributes.row(number[w]));
    survivors.push_back(w);
  }
  attributes.resize(survivors.size());
  for (Triangle& t : wedges) {
    for (Index& w : t) w = number[w];
  }
  return survivors;
}

std::vector<Vec3> Corner_table::positions() const {
  std::vector<Vec3> result;
  result.reserve(vertices.size());
  for (const Vertex& vertex : vertices) result.push_back(vertex.position);
  return result;
}

std::vector<Triangle> Corner_table::triangles() const {
  std::vector<Triangle> result;
  result.reserve(faces.size());
  for (const Face& face : faces) result.push_back(face.vertices);
  return result;
}

Reduced_mesh Corner_table::extract() const {
  Reduced_mesh result;
  Wedge_mesh& mesh = result.mesh;
  mesh.position_type = position_type_;
  mesh.positions = positions();
  mesh.triangles = triangles();
  for (const Vertex& vertex : vertices) mesh.locked.push_back(vertex.locked);
  for (Index f = 0; f < faces.size(); ++f) {
    assert(faces[f].alive());
    if (has_groups_) mesh.face_groups.push_back(faces[f].group);
    result.source_face.push_back(source_face(f));
  }
  mesh.wedges.assign(wedges.begin(), wedges.end());
  mesh.attributes = attributes.to_attributes();
  for (const Index name : vertex_name)
    result.source_vertex.push_back(name >= input_vertices_ ? no_index
                                   : sources_              ? sources_->vertices[name]
                                                           : name);
  return result;
}

}  // namespace whittle::internal
