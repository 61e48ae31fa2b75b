// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/edge_ranking.h"

#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {
constexpr std::size_t chunk_size = 1024;
constexpr float unavailable = std::numeric_limits<float>::infinity();
/// Each edge of a hub takes a walk over all of its faces, so it offers only this many.
constexpr std::size_t edges_per_hub = 6;

std::vector<Index> shortest_edges(const Corner_table& mesh, Index hub) {
  std::vector<std::pair<double, Index>> edges;
  mesh.for_each_spoke(hub, [&](const Spoke& spoke) {
    edges.emplace_back(squared_length(mesh.position(spoke.next) - mesh.position(hub)), spoke.next);
  });
  const auto last =
      edges.begin() + static_cast<std::ptrdiff_t>(std::min(edges.size(), edges_per_hub));
  std::partial_sort(edges.begin(), last, edges.end());
  std::vector<Index> ends;
  std::transform(edges.begin(), last, std::back_inserter(ends),
                 [](const auto& edge) { return edge.second; });
  return ends;
}
}  // namespace

Edge_ranking::Edge_ranking(Collapser& collapser, double cost_scale)
    : collapser_(collapser),
      cost_scale_(cost_scale),
      entries_(collapser.mesh().vertices.size()),
      outdated_(entries_.size()),
      notes_(entries_.size()) {}

void Edge_ranking::distrust_all() {
  for (Index v = 0; v < size(); ++v) distrust(v);
}

template <class Visit>
void Edge_ranking::for_each_own_edge(Index v, const Visit& visit) const {
  const Corner_table& mesh = collapser_.mesh();
  if (mesh.vertices[v].hub) {
    for (const Index other : shortest_edges(mesh, v)) visit(other);
    return;
  }
  const bool irregular = mesh.vertices[v].irregular;
  mesh.for_each_spoke(v, [&](const Spoke& spoke) {
    if (spoke.next > v && !mesh.vertices[spoke.next].hub) visit(spoke.next);
    if (irregular && spoke.previous > v && !mesh.vertices[spoke.previous].hub)
      visit(spoke.previous);
  });
}

Edge_ranking::Entry Edge_ranking::entry(double cost, Index other) const {
  if (other == no_index) return {unavailable, no_index};
  // Rounded up, so that the edge passes a threshold that was taken from this very entry.
  const double scaled = cost * cost_scale_ * (1 + 1e-6);
  return {static_cast<float>(std::clamp(scaled, 1e-37, double{highest_cost})), other};
}

Edge_ranking::Entry Edge_ranking::cheapest_edge(Index v, Workspace& work) const {
  double least = infinity;
  Index best = no_index;
  for_each_own_edge(v, [&](Index other) {
    const double cost = collapser_.cost(v, other, work);
    best = cost < least ? other : best;
    least = std::min(least, cost);
  });
  return entry(least, best);
}

Edge_ranking::Entry Edge_ranking::cheapest_valid_edge(Index v, Workspace& work) const {
  std::vector<std::pair<double, Index>> edges;
  for_each_own_edge(v, [&](Index other) {
    if (const double cost = collapser_.cost(v, other, work); cost < infinity)
      edges.emplace_back(cost, other);
  });
  sort_distinct(edges);
  double least = infinity;
  Index best = no_index;
  for (const auto& [cost, other] : edges) {
    if (cost >= least) break;
    collapser_.gather(v, other, work);
    if (const auto plan = collapser_.plan(v, other, least, work)) {
      least = std::max(plan->cost, cost);
      best = other;
    }
  }
  return entry(least, best);
}

void Edge_ranking::refresh_stale() {
  Corner_table& mesh = collapser_.mesh();
  for_each_chunk(size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    Workspace work;
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      Corner_table::Vertex& vertex = mesh.vertices[v];
      if (!vertex.stale) continue;
      vertex.stale = false;
      collapser_.refresh(v, work);
      if (all_outdated_) continue;
      mark_outdated(v);
      for (const Spoke& spoke : work.stars[0]) {
        mark_outdated(std::min(spoke.next, v));
        if (vertex.irregular) mark_outdated(std::min(spoke.previous, v));
      }
    }
  });
}

void Edge_ranking::update() {
  refresh_stale();
  for_each_chunk(size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    Workspace work;
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      if (!all_outdated_ && !outdated_[v].load(std::memory_order_relaxed)) continue;
      outdated_[v].store(false, std::memory_order_relaxed);
      entries_[v] =
          notes_[v] == Note::distrusted ? cheapest_valid_edge(v, work) : cheapest_edge(v, work);
      notes_[v] = Note::none;
    }
  });
  all_outdated_ = false;
}

void Edge_ranking::compact() {
  const std::vector<Index> survivors = collapser_.compact().vertices;
  keep_only(notes_, survivors);
  entries_.resize(survivors.size());
  outdate_all();
}

}  // namespace whittle::internal
