// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/regions.h"

#include "support/disjoint_sets.h"

namespace whittle::internal {
namespace {

/// Standard counterbores and nut traps are up to about 2.2 times as wide as their holes.
constexpr double widest_counterbore = 2.5;

Regions cut_along(const Patch_surface& surface, std::vector<Rim> rims) {
  std::vector<bool> cut(3 * surface.faces());
  for (const Rim& rim : rims) {
    for (const Halfedge h : rim.halfedges) cut[h] = cut[surface.across(h)] = true;
  }
  Disjoint_sets sets(surface.faces());
  for (Halfedge h = 0; h < cut.size(); ++h) {
    if (!cut[h]) sets.unite(h / 3, surface.adjacency().around(h) / 3);
  }
  const std::vector<Index> region_of = sets.numbered();
  Regions result{
      std::move(rims),
      std::vector<Regions::Region>(*std::max_element(region_of.begin(), region_of.end()) + 1),
      {},
      {}};
  for (Index f = 0; f < region_of.size(); ++f) result.regions[region_of[f]].faces.push_back(f);
  for (std::size_t r = 0; r < result.rims.size(); ++r) {
    const Halfedge h = result.rims[r].halfedges[0];
    result.regions[result.flat.emplace_back(region_of[h / 3])].inner_rims.push_back(r);
    result.regions[result.wall.emplace_back(region_of[surface.across(h) / 3])].mouths.push_back(r);
  }
  return result;
}

/// Walks from the largest regions inward. A rim whose wall is on the way to it closes a cycle.
std::vector<bool> rims_on_cycles(const Patch_surface& surface, const Regions& cut) {
  std::vector<std::pair<double, Index>> starts;
  for (Index r = 0; r < cut.regions.size(); ++r) {
    if (cut.regions[r].inner_rims.empty()) continue;
    Box box;
    for (const Index f : cut.regions[r].faces) box.add(box_of(surface.corners(f)));
    starts.emplace_back(-box.diagonal(), r);
  }
  std::sort(starts.begin(), starts.end());
  enum class State { unseen, open, done };
  std::vector<State> states(cut.regions.size(), State::unseen);
  std::vector<bool> cyclic(cut.rims.size());
  for (const auto& start : starts) {
    std::vector<std::pair<Index, std::size_t>> path;
    if (states[start.second] == State::unseen) path.emplace_back(start.second, 0);
    while (!path.empty()) {
      const auto [region, next] = path.back();
      const std::vector<std::size_t>& inner = cut.regions[region].inner_rims;
      states[region] = next < inner.size() ? State::open : State::done;
      ++path.back().second;
      if (next == inner.size()) {
        path.pop_back();
      } else if (states[cut.wall[inner[next]]] == State::unseen) {
        path.emplace_back(cut.wall[inner[next]], 0);
      } else {
        cyclic[inner[next]] = states[cut.wall[inner[next]]] == State::open;
      }
    }
  }
  return cyclic;
}

std::vector<bool> rims_in_counterbores(const Patch_surface& surface, const Regions& cut) {
  std::vector<bool> inside(cut.rims.size());
  for (std::size_t r = 0; r < inside.size(); ++r) {
    const Rim& rim = cut.rims[r];
    const auto slopes = [&](Halfedge h) {
      return -dot(unit_normal(surface, h / 3), rim.normal) < 0.9;
    };
    inside[r] = rim.sunken && !cut.regions[cut.flat[r]].mouths.empty() &&
                std::all_of(rim.halfedges.begin(), rim.halfedges.end(), slopes);
  }
  for (const Regions::Region& region : cut.regions) {
    if (region.mouths.size() != 1 || region.inner_rims.size() != 1) continue;
    const Rim& outer = cut.rims[region.mouths[0]];
    const Rim& inner = cut.rims[region.inner_rims[0]];
    if (inside[region.inner_rims[0]]) continue;
    inside[region.inner_rims[0]] =
        outer.sunken && inner.sunken && outer.diameter < widest_counterbore * inner.diameter &&
        dot(outer.normal, inner.normal) > 0.9 &&
        length(cross(inner.center - outer.center, inner.normal)) < 0.1 * outer.diameter;
  }
  return inside;
}

Regions without(const Patch_surface& surface, Regions cut, const std::vector<bool>& dropped) {
  if (std::count(dropped.begin(), dropped.end(), true) == 0) return cut;
  std::vector<Rim> rims;
  for (std::size_t r = 0; r < dropped.size(); ++r) {
    if (!dropped[r]) rims.push_back(std::move(cut.rims[r]));
  }
  return cut_along(surface, std::move(rims));
}

}  // namespace

Regions find_regions(const Patch_surface& surface, std::vector<Rim> rims) {
  Regions cut = cut_along(surface, std::move(rims));
  for (std::size_t before = 0; before != cut.rims.size();) {
    before = cut.rims.size();
    std::vector<bool> dropped = rims_on_cycles(surface, cut);
    if (std::count(dropped.begin(), dropped.end(), true) == 0)
      dropped = rims_in_counterbores(surface, cut);
    cut = without(surface, std::move(cut), dropped);
  }
  return cut;
}

}  // namespace whittle::internal
