// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The graph of a changing mesh's feature edges. Vertices go by their names in the corner table. An
/// edge from a vertex to itself makes it a corner, which stays.
class Feature_curves {
 public:
  Feature_curves() = default;
  explicit Feature_curves(const Wedge_mesh& mesh)
      : links_(mesh.feature_edges.empty() ? 0 : mesh.positions.size()) {
    for (const auto& [a, b] : mesh.feature_edges) link(a, b);
  }

  bool empty() const { return links_.empty(); }
  const std::vector<Index>& neighbours(Index v) const {
    static const std::vector<Index> none;
    return v < links_.size() ? links_[v] : none;
  }
  bool has_edge(Index a, Index b) const {
    return std::binary_search(neighbours(a).begin(), neighbours(a).end(), b);
  }

  /// Whether every curve survives if `removed` goes to `kept`: it is on none, or in the middle of
  /// one that goes on to `kept`, and does not fall on another.
  bool allow(Index kept, Index removed) const {
    const std::vector<Index>& ends = neighbours(removed);
    return ends.empty() ||
           (ends.size() == 2 && has_edge(removed, kept) && !has_edge(ends[0], ends[1]));
  }

  /// Puts a vertex without curves into an edge. `merge` takes it out again.
  void split(Index a, Index b, Index middle) {
    links_[a].erase(place_of(b, a));
    links_[b].erase(place_of(a, b));
    link(a, middle);
    link(middle, b);
  }

  /// It touches only the two vertices and their neighbours.
  void merge(Index kept, Index removed) {
    if (neighbours(removed).empty()) return;
    for (const Index other : std::exchange(links_[removed], {})) {
      if (other != removed) links_[other].erase(place_of(removed, other));
      if (other != kept) link(kept, other == removed ? kept : other);
    }
  }

 private:
  void link(Index a, Index b) {
    if (has_edge(a, b)) return;
    if (std::max(a, b) >= links_.size()) links_.resize(std::max(a, b) + 1);
    links_[a].insert(place_of(b, a), b);
    links_[b].insert(place_of(a, b), a);
  }
  std::vector<Index>::iterator place_of(Index neighbour, Index v) {
    return std::lower_bound(links_[v].begin(), links_[v].end(), neighbour);
  }

  /// Each is sorted, since thousands of curves may meet in one vertex.
  std::vector<std::vector<Index>> links_;
};

}  // namespace whittle::internal
