// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/weld.h"

#include <atomic>
#include <numeric>
#include <unordered_map>

#include "mesh/adjacency.h"
#include "mesh/mesh_edits.h"
#include "mesh/position_index.h"
#include "mesh/rounding.h"
#include "support/parallel.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Every edge along which the surface does not simply go on, with the third vertex of its face.
/// `is_oriented` tells whether each edge has one face, or two that run against each other.
std::vector<Triangle> open_edges(const std::vector<Triangle>& triangles, std::size_t vertex_count,
                                 bool* is_oriented = nullptr) {
  constexpr std::size_t chunk = 65536;
  const Adjacency adjacency(triangles, vertex_count);
  std::vector<std::vector<Triangle>> found(adjacency.halfedges() / chunk + 1);
  std::atomic<bool> oriented = true;
  parallel_for(adjacency.halfedges(), chunk, [&](std::size_t i) {
    const auto h = static_cast<Halfedge>(i);
    const Halfedge other = adjacency.around(h);
    if (other != h && adjacency.opposite(h) == no_index)
      oriented.store(false, std::memory_order_relaxed);
    const bool closed = adjacency.around(other) == h && adjacency.apex(other) != adjacency.apex(h);
    if (!closed && adjacency.is_first(h) && adjacency.source(h) != adjacency.target(h))
      found[i / chunk].push_back({adjacency.source(h), adjacency.target(h), adjacency.apex(h)});
  });
  if (is_oriented != nullptr) *is_oriented = oriented;
  for (std::size_t i = 1; i < found.size(); ++i)
    found[0].insert(found[0].end(), found[i].begin(), found[i].end());
  return std::move(found[0]);
}

std::vector<Index> ends_of(const std::vector<Triangle>& edges, std::size_t vertex_count) {
  std::vector<bool> marked(vertex_count);
  for (const auto& edge : edges) marked[edge[0]] = marked[edge[1]] = true;
  std::vector<Index> ends;
  for (Index v = 0; v < vertex_count; ++v) {
    if (marked[v]) ends.push_back(v);
  }
  return ends;
}

/// Finds earlier vertices within a tolerance. Cells are twice that wide, so eight hold them all.
class Neighbour_grid {
 public:
  Neighbour_grid(const Vec3& origin, double tolerance)
      : origin_(origin), cells_per_unit_(0.5 / tolerance) {}

  void add(const Vec3& p, Index v) { cells_.emplace(key(p, {}), v); }

  template <class Visit>
  void for_each_near(const Vec3& p, const Visit& visit) const {
    for (unsigned i = 0; i < 8; ++i) {
      const auto side = [i](unsigned bit) { return (i & bit) != 0 ? 0.5 : -0.5; };
      const auto range = cells_.equal_range(key(p, {side(1), side(2), side(4)}));
      for (auto entry = range.first; entry != range.second; ++entry) visit(entry->second);
    }
  }

 private:
  std::uint64_t key(const Vec3& p, const Vec3& shift) const {
    std::uint64_t hash = 0;
    for (std::size_t d = 0; d < 3; ++d) {
      const double cell =
          std::clamp(std::floor((p[d] - origin_[d]) * cells_per_unit_ + shift[d]), -1e18, 1e18);
      hash = scramble(hash ^ static_cast<std::uint64_t>(static_cast<std::int64_t>(cell)));
    }
    return hash;
  }

  Vec3 origin_;
  double cells_per_unit_;
  std::unordered_multimap<std::uint64_t, Index> cells_;
};

void close_cracks(const Indexed_mesh& mesh, const std::vector<Triangle>& edges, double tolerance,
                  Welding& welding) {
  std::vector<std::uint64_t> keys;
  keys.reserve(edges.size());
  // An open edge that leaves each vertex, and one that arrives.
  std::vector<std::array<Index, 2>> edges_at(mesh.positions.size(), {no_index, no_index});
  for (Index e = 0; e < edges.size(); ++e) {
    keys.push_back(edge_key(edges[e][0], edges[e][1]));
    edges_at[edges[e][0]][0] = edges_at[edges[e][1]][1] = e;
  }
  std::sort(keys.begin(), keys.end());
  const auto lies_over = [&](Index v, Index other) {
    // The slivers of one fan all have their rims alike.
    constexpr double sharpest_cosine = 0.87;
    const auto at = [&](Index own, std::size_t end) {
      return corners_of(mesh.positions, edges[edges_at[own][end]]);
    };
    if (std::max({edges_at[v][0], edges_at[v][1], edges_at[other][0], edges_at[other][1]}) ==
        no_index)
      return false;
    const Vec3& p = mesh.positions[v];
    return dot(normalized(at(v, 0)[1] - p), normalized(at(v, 1)[0] - p)) < sharpest_cosine &&
           are_stacked(at(v, 0), at(other, 0)) && are_stacked(at(v, 1), at(other, 1));
  };
  Neighbour_grid grid(mesh.positions[edges[0][0]], tolerance);
  for (const Index v : ends_of(edges, mesh.positions.size())) {
    const Vec3& p = mesh.positions[v];
    std::pair<double, Index> nearest{tolerance, no_index};
    grid.for_each_near(p, [&](Index other) {
      // The two ends of a short border edge are no crack.
      if (std::binary_search(keys.begin(), keys.end(), edge_key(other, v))) return;
      const std::pair own{length(mesh.positions[other] - p), other};
      if (own < nearest && !lies_over(v, other)) nearest = own;
    });
    if (nearest.second == no_index) {
      grid.add(p, v);
      continue;
    }
    welding.leader[v] = nearest.second;
    welding.moved += nearest.first > 0 ? 1 : 0;
    welding.farthest = std::max(welding.farthest, nearest.first);
  }
  for (Index& leader : welding.leader) leader = welding.leader[leader];
}

}  // namespace

bool are_stacked(const Corners& a, const Corners& b) {
  constexpr double least_cosine = 0.99;
  return dot(normalized(a[1] - a[0]), normalized(b[1] - b[0])) > least_cosine &&
         dot(normalized(area_normal(a)), normalized(area_normal(b))) > least_cosine;
}

bool is_balanced(const std::vector<Triangle>& triangles) {
  // Each edge adds a hash one way and takes it away the other.
  std::atomic<std::uint64_t> total = 0;
  for_each_chunk(triangles.size(), 16384, [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    for (std::size_t f = begin; f < end; ++f) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint64_t from = triangles[f][k];
        const std::uint64_t to = triangles[f][next_corner(k)];
        sum += scramble(from << 32U | to) - scramble(to << 32U | from);
      }
    }
    total += sum;
  });
  return total == 0;
}

Welding weld_vertices(const Indexed_mesh& mesh, std::optional<double> tolerance) {
  const std::size_t count = mesh.positions.size();
  Welding welding;
  welding.was_oriented = mesh.attributes.empty() && is_balanced(mesh.triangles);
  if (welding.was_oriented) return welding;
  auto edges = open_edges(mesh.triangles, count, &welding.was_oriented);
  if (edges.empty()) return welding;

  welding.leader.resize(count);
  std::iota(welding.leader.begin(), welding.leader.end(), Index{0});
  const auto any_joined = [&] {
    for (Index v = 0; v < count; ++v) {
      if (welding.leader[v] != v) return true;
    }
    return false;
  };
  const std::vector<Index> open = ends_of(edges, count);
  Position_index index(mesh.positions, open.size());
  for (const Index v : open) welding.leader[v] = index.add(v);

  const double reach = tolerance ? *tolerance : weld_reach(mesh.positions);
  if (reach > 0) {
    if (any_joined()) {
      std::vector<Triangle> joined;
      for (const Triangle& t : mesh.triangles) {
        if (!repeats_a_vertex(welding(t))) joined.push_back(welding(t));
      }
      edges = open_edges(joined, count);
    }
    if (!edges.empty()) close_cracks(mesh, edges, reach, welding);
    welding.reach = reach;
    welding.open_edges = std::move(edges);
  }
  if (!any_joined()) welding.leader = {};
  return welding;
}

void apply_welding(Indexed_mesh& mesh, const Welding& welding) {
  if (welding.leader.empty()) return;
  std::vector<Index> kept;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    const Triangle& t = mesh.triangles[f];
    if (welding.moved == 0 || !repeats_a_vertex(welding(t)) || repeats_a_vertex(t))
      kept.push_back(f);
  }
  keep_faces(mesh, kept);
  for (Index v = 0; v < mesh.positions.size(); ++v) mesh.positions[v] = mesh.positions[welding(v)];
  if (mesh.attributes.empty()) merge_vertices(mesh, welding.leader);
}

void require_a_face_left(const Indexed_mesh& mesh, const Welding& welding) {
  const auto vanishes = [&](const Triangle& t) { return repeats_a_vertex(welding(t)); };
  if (welding.moved > 0 && std::all_of(mesh.triangles.begin(), mesh.triangles.end(), vanishes))
    throw Option_error("the weld tolerance is so wide that a whole mesh would vanish");
}

}  // namespace whittle::internal
