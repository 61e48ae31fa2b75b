// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/opening.h"

#include <algorithm>

namespace whittle::internal {

Opening::Opening(const Patch_surface& surface, std::vector<Index> faces)
    : surface_(surface), faces_(std::move(faces)), members_(faces_.begin(), faces_.end()) {
  std::vector<Halfedge> outline;
  for (const Index f : faces_) {
    for (Halfedge h = 3 * f; h < 3 * f + 3 && is_bounded_; ++h) {
      is_bounded_ = surface.across(h) != no_index;
      if (is_bounded_ && !has(surface.across(h) / 3)) outline.push_back(h);
    }
  }
  tsl::robin_set<Halfedge, Scramble> seen;
  for (Halfedge h : outline) {
    if (!is_bounded_ || seen.count(h) > 0) continue;
    for (Loop& loop = loops_.emplace_back(); seen.insert(h).second;) {
      loop.push_back(h);
      h = Adjacency::next(h);
      while (has(surface.across(h) / 3)) h = Adjacency::next(surface.across(h));
    }
  }
}

Ring Opening::rim(const Loop& loop) const {
  Loop outer(loop.size());
  std::transform(loop.rbegin(), loop.rend(), outer.begin(),
                 [&](Halfedge h) { return surface_.across(h); });
  return {surface_, std::move(outer)};
}

}  // namespace whittle::internal
