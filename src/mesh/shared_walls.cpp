// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/shared_walls.h"

#include "geometry/triangle.h"
#include "mesh/adjacency.h"
#include "mesh/components.h"
#include "mesh/position_index.h"
#include "support/disjoint_sets.h"
#include "support/hash.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {
namespace {

/// The faces that may have a copy, ordered by the places of their corners.
using Walls = std::vector<std::pair<Triangle, Index>>;

Triangle places_of(const Triangle& t, const std::vector<Index>& first_there) {
  Triangle places{first_there[t[0]], first_there[t[1]], first_there[t[2]]};
  std::sort(places.begin(), places.end());
  return places;
}

/// For each piece, whether it is one side of a two-sided sheet: all its faces are doubled, and it
/// is open, or no other piece could be the solid around it.
std::vector<bool> sides_of_sheets(const std::vector<Triangle>& triangles,
                                  const std::vector<Index>& pieces, const Walls& walls,
                                  std::size_t count) {
  // The halfedges of a closed piece cancel.
  std::vector<std::uint64_t> rim(count);
  std::vector<std::size_t> single_faces(count);
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    ++single_faces[pieces[f]];
    for (std::size_t k = 0; k < 3; ++k) {
      const Index a = triangles[f][k];
      const Index b = triangles[f][next_corner(k)];
      rim[pieces[f]] += a < b ? scramble(edge_key(a, b)) : -scramble(edge_key(a, b));
    }
  }
  for (std::size_t i = 0; i < walls.size(); ++i) {
    if ((i > 0 && walls[i - 1].first == walls[i].first) ||
        (i + 1 < walls.size() && walls[i + 1].first == walls[i].first))
      --single_faces[pieces[walls[i].second]];
  }
  const bool all_doubled = *std::max_element(single_faces.begin(), single_faces.end()) == 0;
  std::vector<bool> is_side(count);
  for (std::size_t i = 0; i < count; ++i)
    is_side[i] = (rim[i] != 0 || all_doubled) && single_faces[i] == 0;
  return is_side;
}

}  // namespace

std::vector<Index> glue_shared_walls(const Indexed_mesh& mesh, Welding& welding, Glue glue) {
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
  Walls walls;
  for (Index f = 0; f < triangles.size(); ++f) {
    const Triangle& t = triangles[f];
    if (!has_twin[t[0]] || !has_twin[t[1]] || !has_twin[t[2]]) continue;
    const Triangle places = places_of(t, first_there);
    if (!repeats_a_vertex(places)) walls.emplace_back(places, f);
  }
  std::sort(walls.begin(), walls.end());

  if (walls.empty() && glue == Glue::walls) return {};
  const std::vector<bool> is_side = sides_of_sheets(triangles, solids, walls, count);
  Disjoint_sets sets(count);
  std::vector<bool> glued(count);
  bool any = false;
  for (std::size_t i = 1; i < walls.size(); ++i) {
    const Index f = walls[i - 1].second;
    const Index g = walls[i].second;
    if (walls[i - 1].first != walls[i].first || solids[f] == solids[g] ||
        (is_side[solids[f]] && is_side[solids[g]]))
      continue;
    any = glued[solids[f]] = glued[solids[g]] = true;
    for (const Index v : triangles[f]) {
      for (const Index w : triangles[g]) {
        if (first_there[v] == first_there[w]) sets.unite(v, w);
      }
    }
  }
  std::vector<Index> solid_at(glue == Glue::any_contact ? count : 0, no_index);
  for (Index f = 0; f < triangles.size() && glue == Glue::any_contact; ++f) {
    for (const Index v : triangles[f]) {
      Index& other = solid_at[first_there[v]];
      if (is_side[solids[f]] || other == solids[f]) continue;
      if (other != no_index) any = glued[other] = glued[solids[f]] = true;
      other = solids[f];
    }
  }
  for (Index v = 0; v < solid_at.size(); ++v) {
    if (solid_at[first_there[v]] != no_index && glued[solid_at[first_there[v]]])
      sets.unite(v, first_there[v]);
  }
  if (!any) return {};
  std::vector<Index> leader(count);
  for (Index v = 0; v < count; ++v) leader[v] = sets.find(welding(v));
  welding.leader = std::move(leader);
  for (Index& solid : solids) solid = glued[solid] ? solid : no_index;
  return solids;
}

}  // namespace whittle::internal
