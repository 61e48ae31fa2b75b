// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tsl/robin_map.h>

#include "mesh/adjacency.h"
#include "mesh/star.h"
#include "support/hash.h"
#include "support/renumbering.h"

namespace whittle::internal {

/// The edges that were refused, for as long as the faces at both their ends stay as they were. It
/// spares the guards from being asked the same twice.
class Refusals {
 public:
  /// Forgets all.
  void reset(std::size_t vertices) {
    changed_at_.assign(vertices, 0);
    edges_.clear();
  }

  /// How many collapses there have been.
  Index clock() const { return clock_; }
  bool has_changed_since(Index v, Index time) const { return changed_at_[v] > time; }
  void note_collapse(const std::array<Star, 2>& stars) {
    ++clock_;
    for (const Star& star : stars) {
      for (const Spoke& spoke : star)
        changed_at_[spoke.next] = changed_at_[spoke.previous] = clock_;
    }
  }

  /// `cost` is what the edge has turned out to cost: infinite if it is invalid.
  void note(Index a, Index b, double cost) { edges_[edge_key(a, b)] = {clock_, cost}; }
  /// Zero if nothing is known.
  double least_cost(Index a, Index b) const {
    if (edges_.empty()) return 0;
    const auto found = edges_.find(edge_key(a, b));
    return found == edges_.end() || has_changed_since(a, found->second.time) ||
                   has_changed_since(b, found->second.time)
               ? 0
               : found->second.cost;
  }

  /// Follows the new numbers of a mesh that was compacted.
  void keep(const Renumbering& vertices) {
    if (changed_at_.empty()) return;
    for (const auto& [key, refusal] : std::exchange(edges_, {})) {
      const auto a = static_cast<Index>(key >> 32U);
      const auto b = static_cast<Index>(key);
      if (!has_changed_since(a, refusal.time) && !has_changed_since(b, refusal.time) &&
          vertices.number[a] != no_index && vertices.number[b] != no_index)
        edges_[edge_key(vertices.number[a], vertices.number[b])] = refusal;
    }
    vertices.apply(changed_at_);
  }

 private:
  struct Refusal {
    Index time;
    double cost;
  };

  Large_vector<Index> changed_at_;
  tsl::robin_map<std::uint64_t, Refusal, Scramble> edges_;
  Index clock_ = 0;
};

}  // namespace whittle::internal
