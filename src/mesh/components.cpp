// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/components.h"

#include <atomic>
#include <map>
#include <utility>

#include "geometry/vec3.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"
#include "support/parallel.h"

namespace whittle::internal {

// Union-find without locks. A root only ever gets a lower parent, so each piece ends up named by
// its lowest index, whatever the threads do.
std::vector<Index> connected_pieces(const std::vector<Triangle>& triangles, std::size_t count) {
  constexpr std::size_t chunk = 32768;
  constexpr auto relaxed = std::memory_order_relaxed;
  std::vector<std::atomic<Index>> parent(count);
  parallel_for(count, chunk,
               [&](std::size_t i) { parent[i].store(static_cast<Index>(i), relaxed); });
  const auto root_of = [&](Index i) {
    for (Index up = parent[i].load(relaxed); up != i;) {
      const Index above = parent[up].load(relaxed);
      if (above != up) parent[i].store(above, relaxed);
      i = std::exchange(up, above);
    }
    return i;
  };
  parallel_for(triangles.size(), chunk, [&](std::size_t f) {
    for (std::size_t k = 1; k < 3; ++k) {
      for (Index a = root_of(triangles[f][0]), b = root_of(triangles[f][k]); a != b;
           a = root_of(a), b = root_of(b)) {
        Index higher = std::max(a, b);
        if (parent[higher].compare_exchange_strong(higher, std::min(a, b), relaxed)) break;
      }
    }
  });
  std::vector<Index> pieces(triangles.size());
  parallel_for(pieces.size(), chunk, [&](std::size_t f) { pieces[f] = root_of(triangles[f][0]); });
  return pieces;
}

namespace {

struct Boxed_pieces {
  std::vector<Index> piece_of;
  std::map<Index, Box> boxes;
};

Boxed_pieces boxed_pieces(const Indexed_mesh& mesh) {
  const Welding welding = weld_vertices(mesh, std::nullopt);
  std::vector<Triangle> welded = mesh.triangles;
  for (Triangle& t : welded) t = welding(t);
  Boxed_pieces pieces{connected_pieces(welded, mesh.positions.size()), {}};
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    for (const Index v : mesh.triangles[f]) pieces.boxes[pieces.piece_of[f]].add(mesh.positions[v]);
  }
  return pieces;
}

}  // namespace

double largest_component(const Indexed_mesh& mesh) {
  double largest = 0;
  for (const auto& [piece, box] : boxed_pieces(mesh).boxes)
    largest = std::max(largest, box.diagonal());
  return largest;
}

std::size_t drop_small_components(Indexed_mesh& mesh, double size) {
  auto [piece_of, boxes] = boxed_pieces(mesh);
  const auto is_small = [&](const Box& box) { return box.diagonal() < size; };
  std::vector<Index> kept;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    if (!is_small(boxes[piece_of[f]])) kept.push_back(f);
  }
  if (kept.size() == mesh.triangles.size()) return 0;
  keep_faces(mesh, kept);
  drop_unused_vertices(mesh);
  return static_cast<std::size_t>(std::count_if(
      boxes.begin(), boxes.end(), [&](const auto& entry) { return is_small(entry.second); }));
}

}  // namespace whittle::internal
