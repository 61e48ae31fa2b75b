// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/corner_table.h"

#include <numeric>

#include "geometry/morton.h"
#include "support/hash.h"

namespace whittle::internal {

namespace {

/// The faces in the order of their first vertices. Only some of those share a key, which saves the
/// sort a pass.
Large_vector<Morton_entry> faces_by_first_vertex(const std::vector<Triangle>& triangles,
                                                 const Large_vector<Index>& number) {
  constexpr unsigned digit_bits = 9;
  unsigned shift = 0;
  while (number.size() >> shift >> (2 * digit_bits) != 0) ++shift;
  Large_vector<Morton_entry> order(triangles.size());
  parallel_for(order.size(), 16384, [&](std::size_t f) {
    order[f] = {number[triangles[f][0]] >> shift, static_cast<Index>(f)};
  });
  Large_vector<Morton_entry> spare;
  parallel_radix_sort<digit_bits, 2>(order, spare, [](const Morton_entry& e) { return e.code; });
  return order;
}

/// Whether the faces along one of its edges differ at the edge's other end.
bool is_tip_of_seam(const Corner_table& mesh, Index v) {
  Few<std::pair<Index, Index>> ends;
  mesh.for_each_spoke(v, [&](const Spoke& spoke) {
    const Triangle w = mesh.wedges_from(spoke.corner);
    ends.insert(ends.end(), {{spoke.next, w[1]}, {spoke.previous, w[2]}});
  });
  std::sort(ends.begin(), ends.end());
  const auto differ = [](const auto& a, const auto& b) { return a.first == b.first && a != b; };
  return std::adjacent_find(ends.begin(), ends.end(), differ) != ends.end();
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
    vertices[v] = {mesh.positions[name],   0,     false, true, 0, false, mesh.is_locked(name),
                   mesh.is_anchored(name), false, false};
    if (!planes_at.empty()) planes_at[v] = mesh.planes_at[name];
  });

  const auto face_order =
      sorts ? faces_by_first_vertex(mesh.triangles, number) : Large_vector<Morton_entry>();
  faces.resize(input_faces_);
  parallel_for(faces.size(), 16384, [&](std::size_t f) {
    const Index name = sorts ? face_order[f].item : static_cast<Index>(f);
    const Triangle& t = mesh.triangles[name];
    faces[f] = {
        {number[t[0]], number[t[1]], number[t[2]]}, has_groups_ ? mesh.face_groups[name] : 0, name};
  });
  link_corners();
  if (!mesh.attributes.empty()) {
    copy_wedges(mesh);
  } else if (!mesh.wedges.empty()) {
    for (const Face& face : faces) wedges.push_back(mesh.wedges[face.name]);
  }
  classify_vertices();
}

void Corner_table::classify_vertices() {
  parallel_for(vertices.size(), 4096, [&](std::size_t v) { classify(static_cast<Index>(v)); });
}

// Wedges are numbered in the order of their vertices, to each of which they belong alone.
void Corner_table::copy_wedges(const Wedge_mesh& mesh) {
  wedges.resize(faces.size());
  parallel_for(faces.size(), 16384, [&](std::size_t f) { wedges[f] = mesh.wedges[faces[f].name]; });
  std::vector<Index> among_own(row_count(mesh.attributes[0]), no_index);
  std::vector<Index> rows;
  lay_out_runs(
      vertices.size(),
      [&](Index v) {
        Index count = 0;
        lists_.for_each(v, vertices[v].valence, [&](Corner corner) {
          Index& place = among_own[wedge(corner)];
          const bool is_new = place == no_index;
          place = is_new ? count : place;
          count += is_new ? 1 : 0;
        });
        return count;
      },
      [&](std::size_t total) { rows.resize(total); },
      [&](Index v, Index first) {
        Index count = 0;
        lists_.for_each(v, vertices[v].valence, [&](Corner corner) {
          const Index place = among_own[wedge(corner)];
          rows[first + place] = std::exchange(wedge(corner), first + place);
          count = std::max(count, place + 1);
        });
        return count;
      });
  attributes = Attribute_table(mesh.attributes, rows);
}

// Faces lie in about the order of their vertices. So each chunk of faces fills the first blocks of
// one range of vertices, and leaves few corners for afterwards.
void Corner_table::link_corners() {
  constexpr std::size_t chunk = 16384;
  constexpr std::size_t block_size = Corner_lists::block_size;
  std::vector<Index> ranges{0};
  for (std::size_t f = chunk; f < faces.size(); f += chunk) {
    Triangle firsts{faces[f - 2].vertices[0], faces[f - 1].vertices[0], faces[f].vertices[0]};
    std::sort(firsts.begin(), firsts.end());
    ranges.push_back(std::max(ranges.back(), firsts[1]));
  }
  ranges.push_back(static_cast<Index>(vertices.size()));
  lists_.reset(vertices.size());
  std::vector<std::vector<Corner>> left(ranges.size() - 1);
  parallel_for(left.size(), 1, [&](std::size_t c) {
    const Index begin = ranges[c];
    const Index count = ranges[c + 1] - begin;
    for (Index v = begin; v < begin + count; ++v) {
      lists_.start(v);
      vertices[v].valence = 0;
    }
    std::vector<Corner> own_left;
    for (auto f = static_cast<Index>(c * chunk); f < std::min(faces.size(), (c + 1) * chunk); ++f) {
      for (const Corner corner : corners_of_face(f)) {
        const Index v = source(corner);
        if (v - begin < count && vertices[v].valence < block_size) {
          lists_.first_block(v).corners[vertices[v].valence++] = corner;
        } else {
          own_left.push_back(corner);
        }
      }
    }
    left[c] = std::move(own_left);
  });
  Large_vector<Index> last_block(vertices.size());
  for (const std::vector<Corner>& corners : left) {
    for (const Corner corner : corners) {
      const Index v = source(corner);
      const Index place = vertices[v].valence++;
      if (place <= block_size) last_block[v] = v;
      if (place > 0 && place % block_size == 0) last_block[v] = lists_.extend(last_block[v]);
      lists_.block(last_block[v]).corners[place % block_size] = corner;
    }
  }
}

void Corner_table::classify(Index v) {
  Vertex& vertex = vertices[v];
  if (vertex.hub) {
    Corner_lists::Writer living(lists_, v, no_index);
    for_each_spoke(v, [&](const Spoke& spoke) { living.push(spoke.corner); });
    vertex.valence = living.length();
  }
  // Around a regular vertex, each neighbour comes once as `next` and once as `previous`.
  Star::Indices first_ones;
  first_ones.fill(v);
  Few<Index> others;
  std::size_t count = 0;
  std::uint64_t balance = 0;
  // So does each of their wedges, unless a seam or a border comes from there.
  std::uint64_t wedge_balance = 0;
  unsigned repeats = 0;
  bool seam = false;
  const Corner first = first_corner(v);
  for_each_spoke(v, [&](const Spoke& spoke) {
    balance += scramble(spoke.next + 1ULL) - scramble(spoke.previous + 1ULL);
    for (const Index seen : first_ones) repeats |= seen == spoke.next ? 1U : 0U;
    (count < first_ones.size() ? first_ones[count] : others.emplace_back()) = spoke.next;
    ++count;
    seam |= group(spoke.corner) != group(first);
    if (!has_wedges()) return;
    const Triangle w = wedges_from(spoke.corner);
    seam |= w[0] != wedge(first);
    wedge_balance += scramble(w[1] + 1ULL) - scramble(w[2] + 1ULL);
  });
  std::sort(others.begin(), others.end());
  vertex.irregular = balance != 0 || repeats != 0 || count < 3 ||
                     std::adjacent_find(others.begin(), others.end()) != others.end();
  vertex.seam = seam || (wedge_balance != 0 && is_tip_of_seam(*this, v));
  vertex.hub = count >= least_hub_valence;
}

void Corner_table::gather(Index v, Star& star) const {
  if (vertices[v].hub) return gather_hub(v, star);
  std::size_t left = vertices[v].valence;
  star.reset(v, left);
  if (left == 0) return;
  const Corner_lists::Block* list = &lists_.first_block(v);
  for (Star::Block* block = &star.block(0);; ++block) {
    for (std::size_t i = 0; i < Star::block_size; ++i) {
      const Index is_face = i < left ? no_index : 0;
      const Corner corner = list->corners[i & is_face];
      const Triangle t = turned_to(slot_of(corner), faces[face_of(corner)].vertices);
      block->corner[i] = corner;
      block->next[i] = v ^ ((v ^ t[1]) & is_face);
      block->previous[i] = v ^ ((v ^ t[2]) & is_face);
    }
    if (has_wedges()) {
      for (std::size_t i = 0; i < Star::block_size; ++i)
        block->wedges[i] = wedges_from(block->corner[i]);
    }
    if (left <= Star::block_size) return;
    left -= Star::block_size;
    list = &lists_.block(list->more);
  }
}

void Corner_table::gather_hub(Index v, Star& star) const {
  star.reset(v, vertices[v].valence);
  std::size_t count = 0;
  const auto put = [&](const Spoke& spoke) {
    Star::Block& block = star.block(count / Star::block_size);
    const std::size_t i = count++ % Star::block_size;
    block.corner[i] = spoke.corner;
    block.next[i] = spoke.next;
    block.previous[i] = spoke.previous;
    if (has_wedges()) block.wedges[i] = wedges_from(spoke.corner);
  };
  for_each_spoke(v, put);
  star.reset(v, count);
  while (count % Star::block_size != 0) put({star[0].corner, v, v});
}

void Corner_table::prefetch(Index begin, Index end) const {
  for (Index v = begin; v < end; ++v) {
    if (!vertices[v].alive()) continue;
    const Index face = face_of(first_corner(v));
    __builtin_prefetch(&faces[face]);
    if (has_wedges()) __builtin_prefetch(&wedges[face]);
  }
}

void Corner_table::merge_vertices(Index kept, const Star& kept_star, Index removed,
                                  const Star& removed_star) {
  assert(kept != removed && shared_faces(kept_star, removed) > 0);
  Corner_lists::Writer list(lists_, kept, removed);
  const auto adopt = [&](const Star& star, Index other_end) {
    for (const Spoke& spoke : star) {
      vertices[spoke.next].stale = true;
      vertices[spoke.previous].stale = true;
      if (spoke.touches(other_end)) continue;
      faces[face_of(spoke.corner)].vertices[slot_of(spoke.corner)] = kept;
      list.push(spoke.corner);
    }
  };
  adopt(kept_star, removed);
  adopt(removed_star, kept);
  kept_star.for_each_touching(removed, [&](std::size_t i) {
    const Spoke spoke = kept_star[i];
    const Corner apex =
        spoke.next == removed ? previous_in_face(spoke.corner) : next_in_face(spoke.corner);
    if (Vertex& vertex = vertices[source(apex)]; !vertex.hub)
      lists_.remove(source(apex), vertex.valence--, apex);
    faces[face_of(apex)].vertices[0] = no_index;
  });
  Vertex& stays = vertices[kept];
  Vertex& goes = vertices[removed];
  stays.valence = list.length();
  stays.hub = stays.valence >= least_hub_valence;
  stays.irregular |= goes.irregular;
  stays.facing &= goes.facing;
  stays.seam |= goes.seam;
  stays.locked |= goes.locked;
  stays.anchored |= goes.anchored;
  stays.on_chart_border |= goes.on_chart_border;
  if (!planes_at.empty()) planes_at[kept] |= planes_at[removed];
  if (!curves.empty()) curves.merge(vertex_name[kept], vertex_name[removed]);
  goes.valence = 0;
  goes.hub = false;
}

std::vector<Index> Corner_table::remove_piece(Index v) {
  std::vector<Index> removed;
  for (std::vector<Index> waiting{v}; !waiting.empty();) {
    v = waiting.back();
    waiting.pop_back();
    if (!vertices[v].alive()) continue;
    for_each_spoke(v, [&](const Spoke& spoke) {
      waiting.insert(waiting.end(), {spoke.next, spoke.previous});
      faces[face_of(spoke.corner)].vertices[0] = no_index;
    });
    vertices[v].valence = 0;
    vertices[v].hub = false;
    removed.push_back(v);
  }
  return removed;
}

Corner_table::Survivors Corner_table::compact() {
  Survivors survivors;
  survivors.vertices = Renumbering(vertices.size(), [&](Index v) {
    if (vertices[v].hub) classify(v);
    return vertices[v].alive();
  });
  lists_.reset(0);
  survivors.vertices.apply(vertices);
  survivors.vertices.apply(vertex_name);
  survivors.vertices.apply(planes_at);
  const Renumbering living(faces.size(), [&](Index f) { return faces[f].alive(); });
  living.apply(faces);
  living.apply(wedges);
  parallel_for(faces.size(), 16384, [&](std::size_t f) {
    for (Index& v : faces[f].vertices) v = survivors.vertices.number[v];
  });
  link_corners();
  if (attributes.width() > 0) survivors.wedges = compact_wedges();
  return survivors;
}

Renumbering Corner_table::compact_wedges() {
  std::vector<std::atomic<bool>> used(attributes.rows());
  parallel_for(wedges.size(), 16384, [&](std::size_t f) {
    for (const Index w : wedges[f]) used[w].store(true, std::memory_order_relaxed);
  });
  Renumbering rows(used.size(), [&](Index w) { return used[w].load(std::memory_order_relaxed); });
  attributes.keep(rows);
  parallel_for(wedges.size(), 16384, [&](std::size_t f) {
    for (Index& w : wedges[f]) w = rows.number[w];
  });
  return rows;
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
    result.source_vertex.push_back(name >= input_vertices_ ? no_index : name);
  return result;
}

}  // namespace whittle::internal
