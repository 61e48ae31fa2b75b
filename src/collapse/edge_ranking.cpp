// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/edge_ranking.h"

#include "support/hash.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {
constexpr std::size_t chunk_size = 1024;
constexpr float unavailable = std::numeric_limits<float>::infinity();
constexpr std::size_t all_edges = std::numeric_limits<std::size_t>::max();
/// Each edge of a hub takes a walk over all of its faces, so it offers only this many.
constexpr std::size_t edges_per_hub = 6;

/// The neighbours to which the center of a star may offer its edges.
Few<Index> partners_of(const Corner_table& mesh, const Star& star) {
  const Corner_table::Vertex& center = mesh.vertices[star.center()];
  Few<Index> ends;
  for (const Spoke& spoke : star) {
    ends.push_back(spoke.next);
    if (center.irregular) ends.push_back(spoke.previous);
  }
  if (center.irregular) {
    std::sort(ends.begin(), ends.end());
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  }
  if (!center.hub) {
    ends.erase(
        std::remove_if(ends.begin(), ends.end(), [&](Index v) { return mesh.vertices[v].hub; }),
        ends.end());
    return ends;
  }
  const auto distance = [&](Index v) {
    return std::pair(squared_length(mesh.position(v) - center.position), v);
  };
  const std::size_t count = std::min(ends.size(), edges_per_hub);
  std::partial_sort(ends.begin(), ends.begin() + static_cast<std::ptrdiff_t>(count), ends.end(),
                    [&](Index a, Index b) { return distance(a) < distance(b); });
  ends.resize(count);
  return ends;
}
}  // namespace

Edge_ranking::Edge_ranking(Collapser& collapser, double cost_scale, const Care& care)
    : collapser_(collapser),
      cost_scale_(cost_scale),
      care_{care.exactly_costed, care.is_lazy && collapser.has_estimates(), care.is_batched},
      offers_(collapser.mesh().vertices.size(), Offer{unavailable, no_index}),
      states_(offers_.size(), State::outdated) {
  if (care_.is_batched) refusals_.reset(size());
}

void Edge_ranking::note_refusal_of_all() {
  if (care_.is_batched) refusals_.reset(size());
  std::fill(states_.begin(), states_.end(), care_.is_batched ? State::outdated : State::refused);
}

float Edge_ranking::scaled(double cost) const {
  if (!(cost < infinity)) return unavailable;
  // Rounded up, so that the edge passes a threshold that was taken from this very offer.
  return static_cast<float>(
      std::clamp(cost * cost_scale_ * (1 + 1e-6), 1e-37, double{highest_cost}));
}

Edge_ranking::Edge Edge_ranking::take_least_estimate(std::size_t estimates, Workspace& work) const {
  const Star& star = work.stars[0];
  const std::size_t room = star.blocks() * Star::block_size;
  const auto end_of = [&](std::size_t i) {
    return i < room ? star[i].next : star[i - room].previous;
  };
  for (;;) {
    // The bits of positive numbers are in their order, and have room for a place in the last ones.
    std::uint64_t least = bits_of(infinity);
    for (std::size_t i = 0; i < estimates; ++i)
      least = std::min(least, (bits_of(work.estimates[i]) & ~std::uint64_t{0xff}) | i);
    if (least == bits_of(infinity)) return {infinity, no_index};
    const std::size_t place = least & 0xffU;
    const Edge edge{std::exchange(work.estimates[place], infinity), end_of(place)};
    for (std::size_t i = room; i < estimates; ++i) {
      if (end_of(i) == edge.second) work.estimates[i] = infinity;
    }
    if (!collapser_.mesh().vertices[edge.second].hub) return edge;
  }
}

float Edge_ranking::estimate(Index v, Workspace& work) const {
  if (offers_[v].cost > 0) return offers_[v].cost;
  collapser_.look_at(v, 0, work);
  return scaled(take_least_estimate(collapser_.estimate_edges(work), work).first);
}

Few<Edge_ranking::Edge> Edge_ranking::exact_costs(std::size_t most, Workspace& work) const {
  Few<Edge> edges;
  const auto add = [&](Index other) {
    const double least = refusals_.least_cost(work.stars[0].center(), other);
    if (least == infinity) return;
    collapser_.look_at(other, 1, work);
    if (const double cost = collapser_.cost(work); cost < infinity)
      edges.emplace_back(std::max(cost, least), other);
  };
  if (most == all_edges) {
    for (const Index other : partners_of(collapser_.mesh(), work.stars[0])) add(other);
    return edges;
  }
  for (const std::size_t estimates = collapser_.estimate_edges(work); edges.size() < most;) {
    const Index other = take_least_estimate(estimates, work).second;
    if (other == no_index) break;
    add(other);
  }
  return edges;
}

Edge_ranking::Edge Edge_ranking::cheapest_edge(Workspace& work) const {
  const bool estimates =
      collapser_.has_estimates() && !collapser_.mesh().vertices[work.stars[0].center()].hub;
  const Few<Edge> edges = exact_costs(estimates ? care_.exactly_costed : all_edges, work);
  return edges.empty() ? Edge{infinity, no_index} : *std::min_element(edges.begin(), edges.end());
}

Edge_ranking::Edge Edge_ranking::cheapest_valid_edge(Index except, Workspace& work) const {
  const Index v = work.stars[0].center();
  Edge best{infinity, no_index};
  // Returns false once the edges, which come by ascending cost, can be no better.
  const auto consider = [&](const Edge& edge) {
    if (!(edge.first < best.first)) return false;
    if (edge.second == except) return true;
    collapser_.gather_end(edge.second, 1, work);
    if (const auto plan = collapser_.plan(v, edge.second, best.first, work))
      best = std::min(best, {plan->cost, edge.second});
    return true;
  };
  if (collapser_.has_estimates() && !collapser_.mesh().vertices[v].hub) {
    for (const std::size_t estimates = collapser_.estimate_edges(work);
         consider(take_least_estimate(estimates, work));) {
    }
    return best;
  }
  Few<Edge> edges = exact_costs(all_edges, work);
  std::sort(edges.begin(), edges.end());
  for (const Edge& edge : edges) {
    if (!consider(edge)) break;
  }
  return best;
}

void Edge_ranking::rank(Index v, Workspace& work) {
  collapser_.look_at(v, 0, work);
  const auto [cost, other] =
      states_[v] < State::refused
          ? cheapest_edge(work)
          : cheapest_valid_edge(states_[v] == State::invalid ? offers_[v].other : no_index, work);
  offers_[v] = {scaled(cost), other};
}

void Edge_ranking::withdraw_outdated() {
  Corner_table& mesh = collapser_.mesh();
  std::atomic<bool> has_hubs = false;
  for_each_chunk(size(), 16 * chunk_size, [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      Corner_table::Vertex& vertex = mesh.vertices[v];
      if (vertex.hub && vertex.stale) mesh.classify(v);
      if (vertex.hub) {
        has_hubs = true;
        continue;
      }
      const bool is_due = vertex.stale || states_[v] != State::ranked;
      offers_[v] = {!vertex.alive() ? unavailable : is_due ? 0 : offers_[v].cost, no_index};
      states_[v] = State::ranked;
      vertex.stale = false;
    }
  });
  if (has_hubs) update();
}

void Edge_ranking::update() {
  Corner_table& mesh = collapser_.mesh();
  Large_vector<State> due(size());
  parallel_for(size(), 16 * chunk_size, [&](std::size_t v) {
    const Corner_table::Vertex& vertex = mesh.vertices[v];
    if (vertex.hub && vertex.stale) mesh.classify(static_cast<Index>(v));
    const Index other = offers_[v].other == no_index ? static_cast<Index>(v) : offers_[v].other;
    // A cost depends on the faces at both ends.
    const bool changed = care_.is_lazy ? vertex.stale && (other == v || has_moved(other) ||
                                                          !mesh.vertices[other].alive())
                                       : vertex.stale || mesh.vertices[other].stale;
    due[v] = !changed ? states_[v] : states_[v] < State::refused ? State::outdated : State::refused;
  });
  states_.swap(due);
  for_each_chunk(size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    // Which are due cannot be predicted, so they are first listed without a branch.
    std::array<Index, chunk_size> listed;
    std::size_t count = 0;
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      const bool is_due = states_[v] != State::ranked || !mesh.vertices[v].alive();
      listed[count] = v;
      count += static_cast<unsigned>(is_due) & static_cast<unsigned>(mesh.vertices[v].alive());
      if (is_due) offers_[v].cost = unavailable;
      mesh.vertices[v].stale = false;
    }
    Workspace work;
    for (std::size_t i = 0; i < count; ++i) rank(listed[i], work);
    std::fill(&states_[begin], &states_[begin] + (end - begin), State::ranked);
  });
}

void Edge_ranking::note_refusal(Index v, double cost) {
  if (cost == infinity) {
    states_[v] = State::invalid;
  } else if (care_.is_lazy) {
    raise(v, cost);
  } else if (!collapser_.mesh().vertices[v].stale) {
    states_[v] = State::refused;
  }
}

std::size_t Edge_ranking::drop_piece(Index v) {
  const std::vector<Index> gone = collapser_.mesh().remove_piece(v);
  for (const Index vertex : gone) offers_[vertex] = {unavailable, no_index};
  return gone.size();
}

void Edge_ranking::compact() {
  const Renumbering survivors = collapser_.compact().vertices;
  survivors.apply(states_);
  survivors.apply(offers_);
  refusals_.keep(survivors);
  // A vertex whose partner has died is stale, and so will make a new offer.
  parallel_for(size(), 16 * chunk_size, [&](std::size_t v) {
    if (offers_[v].other != no_index) offers_[v].other = survivors.number[offers_[v].other];
  });
}

}  // namespace whittle::internal
