// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"

namespace whittle::internal {

/// The wedges at the two ends of an edge, and which of them its collapse unifies: those that reach
/// into the same dying face (Hoppe 1999, section 5).
class Wedge_merge {
 public:
  struct Member {
    Index wedge;
    /// The end of the edge that it belongs to: 0 or 1.
    Index end;
    /// The wedge that it becomes, counted from zero.
    Index merged;
  };

  void assign(const Corner_table& mesh, Index a, Index b);

  const std::vector<Member>& members() const { return members_; }
  std::size_t size() const { return leaders_.size(); }
  /// The first member of a merged wedge, whose row the others join.
  Index leader(std::size_t merged) const { return leaders_[merged]; }
  Index merged_of(Index wedge) const {
    assert(position_of(wedge) < members_.size());
    return members_[position_of(wedge)].merged;
  }

 private:
  std::size_t position_of(Index wedge) const {
    std::size_t i = 0;
    while (i < members_.size() && members_[i].wedge != wedge) ++i;
    return i;
  }

  std::vector<Member> members_;
  std::vector<Index> leaders_;
};

}  // namespace whittle::internal
