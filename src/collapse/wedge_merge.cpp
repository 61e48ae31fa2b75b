// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/wedge_merge.h"

namespace whittle::internal {

void Wedge_merge::assign(const Corner_table& mesh, Index a, Index b) {
  members_.clear();
  leaders_.clear();
  if (!mesh.vertices[a].seam && !mesh.vertices[b].seam) {
    members_.push_back({mesh.wedge(mesh.vertices[a].first), 0, 0});
    members_.push_back({mesh.wedge(mesh.vertices[b].first), 1, 0});
    leaders_.push_back(members_[0].wedge);
    return;
  }
  // Until the last loop, `merged` is the position of the lowest member that each is joined to.
  for (const Index end : {0U, 1U}) {
    mesh.for_each_spoke(end == 0 ? a : b, [&](const Spoke& spoke) {
      const Index wedge = mesh.wedge(spoke.corner);
      if (position_of(wedge) == members_.size())
        members_.push_back({wedge, end, static_cast<Index>(members_.size())});
    });
  }
  mesh.for_each_spoke(a, [&](const Spoke& spoke) {
    if (!spoke.touches(b)) return;
    const Triangle wedges = mesh.wedges_from(spoke.corner);
    const Index here = merged_of(wedges[0]);
    const Index there = merged_of(wedges[spoke.next == b ? 1 : 2]);
    for (Member& member : members_) {
      if (member.merged == std::max(here, there)) member.merged = std::min(here, there);
    }
  });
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
