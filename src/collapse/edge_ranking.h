// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/blocks.h"
#include "collapse/collapser.h"
#include "collapse/refusals.h"

namespace whittle::internal {

/// The cheapest edge of each vertex, which is its offer. An edge at a hub is offered by the hub
/// alone. This stands in for a priority queue: a pass takes all offers under a threshold, and only
/// the vertices that it touched are ranked again.
class Edge_ranking {
 public:
  /// A cost, and the edge's other end.
  using Edge = std::pair<double, Index>;

  /// How closely offers follow the true costs. A metric without estimates has them follow exactly.
  struct Care {
    /// So many of a vertex's edges are costed exactly: those with the least estimates.
    std::size_t exactly_costed;
    /// An offer stands until one of its ends moves, and is only raised if it turns out to cost
    /// more.
    bool is_lazy;
    /// Whether its collapses run in `Batches`, which remember refusals. Ranking then asks no guard.
    bool is_batched = false;
  };

  /// Costs are multiplied by `cost_scale`, which brings them into the range of float.
  Edge_ranking(Collapser& collapser, double cost_scale, const Care& care);

  Collapser& collapser() const { return collapser_; }
  /// The true cost that a candidate's stands for.
  double unscaled(float cost) const {
    return cost < highest_cost ? cost / cost_scale_ : std::numeric_limits<double>::max();
  }
  float scaled(double cost) const;
  std::size_t size() const { return offers_.size(); }
  /// Infinite if the vertex has no edge to offer.
  Candidate candidate(Index v) const { return {offers_[v].cost, v, offers_[v].other}; }

  /// Ranks again the vertices whose faces have changed, and those whose offers were refused.
  void update();
  /// In place of `update`, for a sweep: those vertices offer no edge yet, at no cost. Only hubs
  /// are ranked.
  void withdraw_outdated();

  /// Takes the least out of `estimates` many in `work`, which are of the vertex that was looked at.
  Edge take_least_estimate(std::size_t estimates, Workspace& work) const;
  /// The least estimate of a vertex that has been withdrawn; else what it offers.
  float estimate(Index v, Workspace& work) const;

  /// Has the vertex ranked again by its valid edges alone, which takes longer. `cost` is what its
  /// offer has turned out to cost: infinite if it is invalid.
  void note_refusal(Index v, double cost);
  void note_refusal_of_all();
  bool is_batched() const { return care_.is_batched; }
  /// In batches, these two take the place of `note_refusal`.
  Refusals& refusals() { return refusals_; }
  void note_outdated(Index v) { states_[v] = std::max(states_[v], State::outdated); }
  void note_all_outdated() { std::fill(states_.begin(), states_.end(), State::outdated); }
  /// For a vertex that has turned out to have nothing cheaper.
  void raise(Index v, double cost) { offers_[v].cost = scaled(cost); }

  /// Whether a collapse has moved the vertex in this pass.
  bool has_moved(Index v) const { return states_[v] == State::moved; }
  void note_move(Index v) { states_[v] = State::moved; }

  /// Removes the connected piece that has the vertex. Returns how many vertices it had.
  std::size_t drop_piece(Index v);

  /// Compacts the mesh, and follows its new numbers.
  void compact();

 private:
  static constexpr float highest_cost = 1e37F;

  struct Offer {
    float cost;
    Index other;
  };
  /// What has happened to a vertex since it was ranked. `invalid` is as `refused`, and also rules
  /// out the edge that it offered.
  enum class State : std::uint8_t { ranked, outdated, moved, refused, invalid };

  void rank(Index v, Workspace& work);
  Few<Edge> exact_costs(std::size_t most, Workspace& work) const;
  Edge cheapest_edge(Workspace& work) const;
  Edge cheapest_valid_edge(Index except, Workspace& work) const;

  Collapser& collapser_;
  double cost_scale_;
  Care care_;
  Large_vector<Offer> offers_;
  Large_vector<State> states_;
  Refusals refusals_;
};

}  // namespace whittle::internal
