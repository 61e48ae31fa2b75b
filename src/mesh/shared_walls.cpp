// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/shared_walls.h"

#include "geometry/triangle.h"
#include "mesh/components.h"
#include "mesh/position_index.h"
#include "support/disjoint_sets.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

std::vector<Index> glue_shared_walls(const Indexed_mesh& mesh, Welding& welding) {
  const std::size_t count = mesh.positions.size();
  std::vector<Triangle> welded;
  if (!welding.leader.empty()) {
    for (const Triangle& t : mesh.triangles) welded.push_back(welding(t));
  }
  const std::vector<Triangle>& triangles = welding.leader.empty() ? mesh.triangles : welded;
  std::vector<Index> solids = connected_pieces(triangles, count);
  if (std::adjacent_find(solids.begin(), solids.end(), std::not_equal_to()) == solids.end())
    return {};

  Position_index index(mesh.positions, count);
  std::vector<Index> first_there(count);
  std::vector<bool> has_twin(count);
  for (Index v = 0; v < count; ++v) {
    first_there[v] = welding(v) == v ? index.add(v) : v;
    if (first_there[v] != v) has_twin[v] = has_twin[first_there[v]] = true;
  }
  std::vector<std::pair<Triangle, Index>> walls;
  for (Index f = 0; f < triangles.size(); ++f) {
    const Triangle& t = triangles[f];
    if (!has_twin[t[0]] || !has_twin[t[1]] || !has_twin[t[2]]) continue;
    Triangle places{first_there[t[0]], first_there[t[1]], first_there[t[2]]};
    std::sort(places.begin(), places.end());
    if (!repeats_a_vertex(places)) walls.emplace_back(places, f);
  }
  std::sort(walls.begin(), walls.end());

  Disjoint_sets sets(count);
  std::vector<bool> glued(count);
  bool any = false;
  for (std::size_t i = 1; i < walls.size(); ++i) {
    const Index f = walls[i - 1].second;
    const Index g = walls[i].second;
    if (walls[i - 1].first != walls[i].first || solids[f] == solids[g]) continue;
    any = glued[solids[f]] = glued[solids[g]] = true;
    for (const Index v : triangles[f]) {
      for (const Index w : triangles[g]) {
        if (first_there[v] == first_there[w]) sets.unite(v, w);
      }
    }
  }
  if (!any) return {};
  std::vector<Index> leader(count);
  for (Index v = 0; v < count; ++v) leader[v] = sets.find(welding(v));
  welding.leader = std::move(leader);
  for (Index& solid : solids) solid = glued[solid] ? solid : no_index;
  return solids;
}

}  // namespace whittle::internal
