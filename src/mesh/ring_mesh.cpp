// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/ring_mesh.h"

#include <atomic>
#include <cassert>
#include <numeric>

#include "geometry/morton.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr std::size_t ring_chunk = 8192;

/// Where each chunk's items start, given how many it has; and last their sum.
template <class Count>
std::vector<std::size_t> chunk_starts(std::size_t size, const Count& count_at) {
  std::vector<std::size_t> starts((size + ring_chunk - 1) / ring_chunk + 1);
  for_each_chunk(size, ring_chunk, [&](std::size_t begin, std::size_t end) {
    std::size_t sum = 0;
    for (std::size_t i = begin; i < end; ++i) sum += count_at(static_cast<Index>(i));
    starts[begin / ring_chunk + 1] = sum;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

}  // namespace

Ring_mesh::Ring_mesh(const Wedge_mesh& mesh) : input_(mesh) {
  assert(mesh.attributes.empty());
  const std::size_t count = mesh.positions.size();
  Large_vector<Index> number(count);
  vertices.resize(count);
  positions.resize(count);
  sources.resize(count);
  {
    const auto point = [&](std::size_t v) { return mesh.positions[v]; };
    const auto order =
        morton_order(count, core_box(count, bounding_box(mesh.positions), point), point);
    parallel_for(count, ring_chunk, [&](std::size_t v) {
      const Index name = order[v].item;
      const bool is_held = mesh.is_locked(name) || mesh.is_anchored(name) ||
                           (!mesh.planes_at.empty() && mesh.planes_at[name] != 0);
      number[name] = static_cast<Index>(v);
      vertices[v] = {0, is_held ? State::fixed : State::stale, 0};
      positions[v] = mesh.positions[name];
      sources[v] = {name, no_index};
    });
  }
  rings.resize(count);
  gather_corners(number);
  std::atomic<bool> any_odd = false;
  parallel_for(count, ring_chunk, [&](std::size_t v) {
    if (vertices[v].valence == 0) vertices[v].state = State::dead;
    if (vertices[v].valence == 0 || order_ring(static_cast<Index>(v), number)) return;
    vertices[v] = {0, State::fixed, 0};
    any_odd.store(true, std::memory_order_relaxed);
  });
  if (any_odd) fix_around_odd_faces(number);
}

// Threads fill a ring in any order, which `order_ring` then makes the same.
void Ring_mesh::gather_corners(const Large_vector<Index>& number) {
  std::vector<std::atomic<Index>> counts(size());
  parallel_for(input_.triangles.size(), 2 * ring_chunk, [&](std::size_t f) {
    for (Index k = 0; k < 3; ++k) {
      const Index v = number[input_.triangles[f][k]];
      const Index place = counts[v].fetch_add(1, std::memory_order_relaxed);
      if (place < most_neighbours) rings[v][place] = static_cast<Index>(4 * f + k);
    }
  });
  parallel_for(size(), ring_chunk, [&](std::size_t v) {
    vertices[v].valence = static_cast<std::uint8_t>(
        std::min<Index>(counts[v].load(std::memory_order_relaxed), most_neighbours + 1));
  });
}

bool Ring_mesh::order_ring(Index v, const Large_vector<Index>& number) {
  const std::size_t valence = vertices[v].valence;
  if (valence < 3 || valence > most_neighbours) return false;
  Ring& ring = rings[v];
  Ring next;
  Ring previous;
  std::size_t first = 0;
  for (std::size_t i = 0; i < valence; ++i) {
    const Triangle& t = input_.triangles[ring[i] / 4];
    next[i] = t[next_corner(ring[i] % 4)];
    previous[i] = t[previous_corner(ring[i] % 4)];
    first = ring[i] < ring[first] ? i : first;
  }
  sources[v].face = ring[first] / 4;
  unsigned seen = 0;
  std::size_t at = first;
  for (std::size_t i = 0; i < valence; ++i) {
    ring[i] = number[next[at]];
    seen |= 1U << at;
    std::size_t matches = 0;
    std::size_t onward = 0;
    for (std::size_t j = 0; j < valence; ++j) {
      matches += next[j] == previous[at] ? 1 : 0;
      onward += next[j] == previous[at] ? j : 0;
    }
    if (matches != 1) return false;
    at = onward;
  }
  std::fill(ring.begin() + static_cast<std::ptrdiff_t>(valence), ring.end(), no_index);
  return at == first && seen + 1 == 1U << valence;
}

void Ring_mesh::fix_around_odd_faces(const Large_vector<Index>& number) {
  std::vector<std::vector<Index>> found(input_.triangles.size() / ring_chunk + 1);
  parallel_for(input_.triangles.size(), ring_chunk, [&](std::size_t f) {
    const Triangle& t = input_.triangles[f];
    if (std::any_of(t.begin(), t.end(), [&](Index v) { return vertices[number[v]].valence == 0; }))
      found[f / ring_chunk].push_back(static_cast<Index>(f));
  });
  for (const std::vector<Index>& faces : found)
    odd_faces_.insert(odd_faces_.end(), faces.begin(), faces.end());
  odd_triangles_ = select(input_.triangles, odd_faces_);
  for (Triangle& t : odd_triangles_) {
    for (Index& v : t) vertices[v = number[v]].state = State::fixed;
  }
}

void Ring_mesh::compact() {
  const auto is_alive = [&](Index v) { return vertices[v].state != State::dead; };
  const std::vector<std::size_t> starts = chunk_starts(size(), is_alive);
  if (starts.back() == size()) return;
  Large_vector<Index> number(size());
  Large_vector<Index> survivors(starts.back());
  for_each_chunk(size(), ring_chunk, [&](std::size_t begin, std::size_t end) {
    auto next = static_cast<Index>(starts[begin / ring_chunk]);
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      if (is_alive(v)) survivors[number[v] = next++] = v;
    }
  });
  // One array at a time, which keeps the peak of memory low.
  const auto keep_survivors = [&](auto& items, const auto& renumber) {
    std::decay_t<decltype(items)> kept(survivors.size());
    parallel_for(kept.size(), ring_chunk,
                 [&](std::size_t v) { renumber(v, kept[v] = items[survivors[v]]); });
    items.swap(kept);
  };
  const auto as_it_is = [](std::size_t /*v*/, const auto& /*item*/) {};
  keep_survivors(vertices, as_it_is);
  keep_survivors(sources, as_it_is);
  keep_survivors(positions, as_it_is);
  keep_survivors(rings, [&](std::size_t v, Ring& ring) {
    for (std::size_t i = 0; i < vertices[v].valence; ++i) ring[i] = number[ring[i]];
  });
  for (Triangle& t : odd_triangles_) t = {number[t[0]], number[t[1]], number[t[2]]};
}

void Ring_mesh::copy_constraints(Reduced_mesh& result) const {
  Wedge_mesh& mesh = result.mesh;
  mesh.position_type = input_.position_type;
  mesh.locked = select(input_.locked, result.source_vertex);
  mesh.anchored = select(input_.anchored, result.source_vertex);
  mesh.planes = input_.planes;
  if (!input_.face_groups.empty())
    mesh.face_groups.assign(mesh.triangles.size(), input_.face_groups[0]);
  mesh.planes_at = select(input_.planes_at, result.source_vertex);
  if (input_.feature_edges.empty()) return;
  std::vector<Index> number(input_.positions.size());
  for (Index v = 0; v < size(); ++v) number[sources[v].vertex] = v;
  for (const auto& [a, b] : input_.feature_edges)
    mesh.feature_edges.push_back({number[a], number[b]});
}

Reduced_mesh Ring_mesh::extract() const {
  // A face is that of its lowest vertex.
  const auto for_each_own_face = [&](Index v, const auto& visit) {
    const Ring& ring = rings[v];
    for (std::size_t j = 0, i = vertices[v].valence - 1; j < vertices[v].valence; i = j++) {
      if (std::min(ring[i], ring[j]) > v &&
          (vertices[v].is_free() ||
           (vertices[ring[i]].valence > 0 && vertices[ring[j]].valence > 0)))
        visit(Triangle{v, ring[i], ring[j]});
    }
  };
  const std::vector<std::size_t> starts = chunk_starts(size(), [&](Index v) {
    std::size_t count = 0;
    for_each_own_face(v, [&](const Triangle& /*face*/) { ++count; });
    return count;
  });
  Reduced_mesh result;
  Wedge_mesh& mesh = result.mesh;
  parallel_for(2, 1, [&](std::size_t half) {
    if (half == 0) {
      mesh.positions.assign(positions.begin(), positions.end());
      result.source_vertex.resize(size());
    } else {
      mesh.triangles.resize(starts.back() + odd_faces_.size());
      result.source_face.resize(mesh.triangles.size());
    }
  });
  for_each_chunk(size(), ring_chunk, [&](std::size_t begin, std::size_t end) {
    std::size_t f = starts[begin / ring_chunk];
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      assert(vertices[v].state != State::dead);
      result.source_vertex[v] = sources[v].vertex;
      for_each_own_face(v, [&](const Triangle& t) {
        mesh.triangles[f] = t;
        result.source_face[f++] = sources[v].face;
      });
    }
  });
  std::copy_backward(odd_triangles_.begin(), odd_triangles_.end(), mesh.triangles.end());
  std::copy_backward(odd_faces_.begin(), odd_faces_.end(), result.source_face.end());
  copy_constraints(result);
  return result;
}

}  // namespace whittle::internal
