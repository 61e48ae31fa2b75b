// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_layout.h"

#include <unordered_set>

namespace whittle::internal {

Patch_layout::Patch_layout(const Patch_surface& surface, Partition partition, Halving halving)
    : surface_(&surface),
      halving_(halving),
      partition_(std::move(partition)),
      degree_(surface.mesh().positions.size()),
      importance_(degree_.size()),
      traced_(3 * surface.faces()) {
  std::vector<Halfedge> halfedges;
  for (Halfedge h = 0; h < traced_.size(); ++h) {
    if (on_outline(h)) halfedges.push_back(h);
  }
  trace(halfedges);
  for (Index p = 0; p < size(); ++p) count_degrees(p, 1);
  for (Index p = 0; p < size(); ++p) rank_chains(p, false);
}

Halfedge Patch_layout::following(Halfedge h) const {
  h = Adjacency::next(h);
  while (!on_outline(h)) h = Adjacency::next(surface_->across(h));
  return h;
}

void Patch_layout::trace(const std::vector<Halfedge>& halfedges) {
  loops_.resize(partition_.normals.size());
  for (const Halfedge first : halfedges) {
    if (traced_[first]) continue;
    Loop& loop = loops_[patch_of(first / 3)].emplace_back();
    for (Halfedge h = first; !traced_[h]; h = following(h)) {
      traced_[h] = true;
      loop.push_back(h);
    }
  }
  for (const Halfedge h : halfedges) traced_[h] = false;
}

void Patch_layout::count_degrees(Index patch, int sign) {
  for (const Loop& loop : loops_[patch]) {
    // A border has no halfedge that runs back, so the one that it has counts twice.
    for (const Halfedge h : loop)
      degree_[surface_->vertex(h)] += surface_->adjacency().is_border(h) ? 2 * sign : sign;
  }
}

/// Unless `all`, a chain is left to the patch across it if that has a lower number.
void Patch_layout::rank_chains(Index patch, bool all) {
  std::vector<Index> chain;
  for (const Loop& loop : loops_[patch]) {
    auto start = std::find_if(loop.begin(), loop.end(),
                              [&](Halfedge h) { return ends_chain(surface_->vertex(h)); });
    // A ring starts at an extreme point, which is a true corner.
    if (start == loop.end())
      start = std::min_element(loop.begin(), loop.end(), [&](Halfedge a, Halfedge b) {
        return surface_->position(a) < surface_->position(b);
      });
    auto at = start;
    chain = {surface_->vertex(*at)};
    do {
      const Halfedge last = *at;
      if (++at == loop.end()) at = loop.begin();
      chain.push_back(surface_->vertex(*at));
      if (at != start && !ends_chain(chain.back())) continue;
      const Halfedge other = surface_->adjacency().opposite(last);
      if (all || other == no_index || patch_of(other / 3) >= patch) rank_chain(chain);
      chain.erase(chain.begin(), chain.end() - 1);
    } while (at != start);
  }
}

void Patch_layout::rank_chain(const std::vector<Index>& chain) {
  struct Span {
    std::size_t first;
    std::size_t last;
    float limit;
  };
  keep(chain.front());
  keep(chain.back());
  if (chain.size() == 2) return;
  const std::vector<Vec3>& at = surface_->mesh().positions;
  std::vector<Span> pending{{0, chain.size() - 1, std::numeric_limits<float>::max()}};
  while (!pending.empty()) {
    const Span span = pending.back();
    pending.pop_back();
    std::size_t farthest = (span.first + span.last) / 2;
    double most = 0;
    for (std::size_t i = span.first + 1; i < span.last; ++i) {
      const double distance =
          squared_distance_to_segment(at[chain[i]], at[chain[span.first]], at[chain[span.last]]);
      if (distance > most && halving_ == Halving::farthest) farthest = i;
      most = std::max(most, distance);
    }
    const float importance = importance_[chain[farthest]] =
        static_cast<float>(std::min<double>(span.limit, std::sqrt(most)));
    if (farthest > span.first + 1) pending.push_back({span.first, farthest, importance});
    if (span.last > farthest + 1) pending.push_back({farthest, span.last, importance});
  }
}

std::vector<Index> Patch_layout::faces(Index patch) const {
  if (loops_[patch].empty()) return {};
  std::vector<Index> found{loops_[patch][0][0] / 3};
  std::unordered_set<Index> seen{found[0]};
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (Halfedge h = 3 * found[i]; h < 3 * found[i] + 3; ++h) {
      if (!on_outline(h) && seen.insert(surface_->across(h) / 3).second)
        found.push_back(surface_->across(h) / 3);
    }
  }
  return found;
}

std::vector<std::vector<Halfedge>> Patch_layout::chains() const {
  std::vector<std::vector<Halfedge>> found;
  std::vector<bool> taken(traced_.size());
  const auto starts_chain = [&](Halfedge h) { return std::isinf(importance(surface_->vertex(h))); };
  for (const std::vector<Loop>& loops : loops_) {
    for (Loop loop : loops) {
      std::rotate(loop.begin(), std::find_if(loop.begin(), loop.end(), starts_chain), loop.end());
      for (auto first = loop.begin(), last = first; first != loop.end(); first = last) {
        last = std::find_if(first + 1, loop.end(), starts_chain);
        const Halfedge other = surface_->adjacency().opposite(*first);
        if (other != no_index && taken[other]) continue;
        for (const Halfedge h : found.emplace_back(first, last)) taken[h] = true;
      }
    }
  }
  return found;
}

void Patch_layout::merge(Index kept, Index other) {
  assert(kept != other && !loops_[other].empty());
  std::vector<Index> pending{loops_[other][0][0] / 3};
  while (!pending.empty()) {
    const Index f = pending.back();
    pending.pop_back();
    if (patch_of(f) != other) continue;
    partition_.patch_of_face[f] = kept;
    for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
      if (surface_->across(h) != no_index) pending.push_back(surface_->across(h) / 3);
    }
  }
  partition_.normals[kept] += partition_.normals[other];
  std::vector<Halfedge> halfedges;
  for (const Index patch : {kept, other}) {
    count_degrees(patch, -1);
    for (const Loop& loop : loops_[patch]) {
      for (const Halfedge h : loop) {
        importance_[surface_->vertex(h)] = 0;
        if (on_outline(h)) halfedges.push_back(h);
      }
    }
    loops_[patch].clear();
  }
  trace(halfedges);
  count_degrees(kept, 1);
  rank_chains(kept, true);
}

void Patch_layout::split(Index patch) {
  const std::vector<Index> members = faces(patch);
  assert(members.size() > 1);
  const auto first_new = static_cast<Index>(size());
  count_degrees(patch, -1);
  loops_[patch].clear();
  Growth_rules rules;
  rules.most_faces = (members.size() + 1) / 2;
  marks_.resize(degree_.size());
  regrow_patch(*surface_, members, rules, partition_, marks_);
  std::vector<Halfedge> halfedges;
  for (const Index f : members) {
    for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
      if (on_outline(h)) halfedges.push_back(h);
    }
  }
  trace(halfedges);
  for (const bool counting : {true, false}) {
    for (Index p = patch; p < size(); p = std::max(p + 1, first_new)) {
      if (counting) {
        count_degrees(p, 1);
      } else {
        rank_chains(p, true);
      }
    }
  }
}

}  // namespace whittle::internal
