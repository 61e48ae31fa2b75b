// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>

#include "collapse/collapser.h"

namespace whittle::internal {

/// An edge that is due for collapse.
struct Candidate {
  float cost;
  Index a;
  Index b;
};

/// The cheapest edge of each vertex, among those to higher-numbered neighbours. It stands in for a
/// priority queue: a pass takes all entries under a threshold, and only the touched ones are
/// redone.
class Edge_ranking {
 public:
  /// Costs are multiplied by `cost_scale`, which brings them into the range of float.
  Edge_ranking(Collapser& collapser, double cost_scale);

  /// The true cost that a candidate's stands for.
  double unscaled(float cost) const {
    return cost < highest_cost ? cost / cost_scale_ : std::numeric_limits<double>::max();
  }
  std::size_t size() const { return entries_.size(); }
  /// Infinite if the vertex has no edge to offer.
  Candidate candidate(Index v) const { return {entries_[v].cost, v, entries_[v].other}; }

  /// Refreshes the stale vertices, and ranks again the edges that this affects.
  void update();

  /// Has the vertex ranked again, by its valid edges alone, which takes longer.
  void distrust(Index v) { states_[v].store(State::distrusted, std::memory_order_relaxed); }
  void distrust_all();

  /// Compacts the mesh, and follows its new numbers.
  void compact();

 private:
  static constexpr float highest_cost = 1e37F;

  struct Entry {
    float cost;
    Index other;
  };
  enum class State : std::uint8_t { ranked, outdated, distrusted };

  void mark_outdated(Index v) {
    if (states_[v].load(std::memory_order_relaxed) == State::ranked)
      states_[v].store(State::outdated, std::memory_order_relaxed);
  }
  template <class Visit>
  void for_each_higher_neighbour(Index v, const Visit& visit) const;
  Entry cheapest_edge(Index v, Workspace& work) const;
  Entry cheapest_valid_edge(Index v, Workspace& work) const;
  Entry entry(double cost, Index other) const;

  Collapser& collapser_;
  double cost_scale_;
  Large_vector<Entry> entries_;
  std::vector<std::atomic<State>> states_;
};

}  // namespace whittle::internal
