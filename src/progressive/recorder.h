// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "progressive/split_sequence.h"

namespace whittle::internal {

/// Watches the collapses of any scheduler, and turns them into splits.
class Recorder {
 public:
  /// `collapser` must be untouched, and outlive this. `input` is its mesh as the user gave it, with
  /// the same faces and corners in the same order; `vertex_of` says which of its vertices are one.
  Recorder(Collapser& collapser, Indexed_mesh input, std::vector<Index> vertex_of);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() { collapser_.observe({}); }

  /// The collapses so far, in an order by cost that does not depend on the threads.
  Split_sequence finish() const;

 private:
  /// A row of the input, or one that the collapse which removed a vertex has made.
  struct Wedge {
    Index collapse;
    Index row;
  };
  struct Corner_change {
    Index corner;
    Wedge fine;
    Index merged;
  };
  /// A collapse comes after every one that touched its faces, and otherwise by cost.
  using Rank = std::pair<double, Index>;
  struct Collapse {
    Rank rank{0, 0};
    Vec3 position{};
    std::vector<double> rows;
    std::vector<Corner_change> changes;
    std::vector<Index> dying;
  };
  class Builder;

  void record(const Collapse_plan& plan, const Workspace& work);

  Collapser& collapser_;
  Indexed_mesh input_;
  std::vector<Index> vertex_of_;
  /// By the vertex that each removes; and for each face of the input, its state.
  std::vector<Collapse> collapses_;
  std::vector<std::array<Wedge, 3>> corners_;
  std::vector<Rank> ranks_;
  /// For a face that has died, the corner that was not on the collapsed edge.
  std::vector<std::uint8_t> apexes_;
};

}  // namespace whittle::internal
