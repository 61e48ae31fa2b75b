// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>

#include "collapse/blocks.h"
#include "collapse/collapser.h"

namespace whittle::internal {

/// The cheapest edge of each vertex, among its own: those to higher-numbered neighbours, but an
/// edge at a hub is the hub's. It stands in for a priority queue: a pass takes all entries under a
/// threshold, and only the touched ones are redone.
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
  void distrust(Index v) {
    notes_[v] = Note::distrusted;
    mark_outdated(v);
  }
  void distrust_all();
  /// Has every vertex ranked again.
  void outdate_all() { all_outdated_ = true; }

  /// Whether a collapse has moved the vertex since the last `update`.
  bool has_moved(Index v) const { return notes_[v] == Note::moved; }
  void note_move(Index v) { notes_[v] = Note::moved; }

  /// Compacts the mesh, and follows its new numbers.
  void compact();

 private:
  static constexpr float highest_cost = 1e37F;

  struct Entry {
    float cost;
    Index other;
  };
  /// What has happened to a vertex since it was ranked.
  enum class Note : std::uint8_t { none, moved, distrusted };

  void mark_outdated(Index v) { outdated_[v].store(true, std::memory_order_relaxed); }
  template <class Visit>
  void for_each_own_edge(Index v, const Visit& visit) const;
  void refresh_stale();
  Entry cheapest_edge(Index v, Workspace& work) const;
  Entry cheapest_valid_edge(Index v, Workspace& work) const;
  Entry entry(double cost, Index other) const;

  Collapser& collapser_;
  double cost_scale_;
  Large_vector<Entry> entries_;
  std::vector<std::atomic<bool>> outdated_;
  bool all_outdated_ = true;
  std::vector<Note> notes_;
};

}  // namespace whittle::internal
