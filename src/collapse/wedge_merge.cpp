// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/wedge_merge.h"

namespace whittle::internal {

void Star_wedges::find_others(const Star& star) {
  for (std::size_t i = 0; i < star.size(); ++i) {
    const Index wedge = star.wedges(i)[0];
    const Index place = places_[i] = place_of(wedge);
    wedges_[place] = wedge;
    size_ += place == size_ ? 1 : 0;
  }
}

void Wedge_merge::assign(const std::array<Star, 2>& stars) {
  const auto at_first = static_cast<Index>(wedges_[0].size());
  members_.resize(at_first + wedges_[1].size());
  if (members_.size() == 2) {
    members_[0] = {wedges_[0][0], 0, 0, 0};
    members_[1] = {wedges_[1][0], 1, 0, 0};
    leaders_.resize(1);
    leaders_[0] = wedges_[0][0];
    return;
  }
  // Until the last loop, `merged` is the position of the lowest member that each is joined to.
  for (Index i = 0; i < members_.size(); ++i) {
    const Index end = i < at_first ? 0 : 1;
    members_[i] = {wedges_[end][i - end * at_first], end, i - end * at_first, i};
  }
  const Index b = stars[1].center();
  stars[0].for_each_touching(b, [&](std::size_t face) {
    const Index at_b = stars[0].wedges(face)[stars[0][face].next == b ? 1 : 2];
    const Index here = merged_at(0, face);
    const Index there = members_[at_first + wedges_[1].place_of(at_b)].merged;
    for (Member& member : members_)
      member.merged =
          member.merged == std::max(here, there) ? std::min(here, there) : member.merged;
  });
  leaders_.clear();
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    if (member.merged == i) {
      member.merged = static_cast<Index>(leaders_.size());
      leaders_.push_back(member.wedge);
    } else {
      member.merged = members_[member.merged].merged;
    }
  }
}

}  // namespace whittle::internal
