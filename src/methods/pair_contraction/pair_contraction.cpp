// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/pair_contraction/pair_contraction.h"

#include <map>
#include <tuple>

#include "geometry/triangle_tree.h"
#include "mesh/adjacency.h"
#include "mesh/reduced_mesh.h"
#include "support/disjoint_sets.h"

namespace whittle::internal {
namespace {

/// The nearest that each vertex is paired with: its neighbours in a lattice. A wide distance would
/// otherwise pair every vertex with every other.
constexpr std::size_t most_partners = 26;
/// Two faces are pressed together if their normals have a cosine under this, and they are within
/// this share of the distance.
constexpr double facing_cosine = -0.9;
constexpr double pressed_share = 0.25;

using Neighbours = std::vector<std::vector<Index>>;

std::vector<std::tuple<double, Index, Index>> close_pairs(const Wedge_mesh& mesh,
                                                          const Neighbours& neighbours,
                                                          double distance) {
  const Triangle_tree tree(mesh.positions, mesh.triangles);
  const auto are_related = [&](Index a, Index b) {
    return std::count(neighbours[a].begin(), neighbours[a].end(), b) > 0 ||
           std::find_first_of(neighbours[a].begin(), neighbours[a].end(), neighbours[b].begin(),
                              neighbours[b].end()) != neighbours[a].end();
  };
  const auto is_free = [&](Index v) { return !neighbours[v].empty() && !mesh.is_locked(v); };
  std::vector<std::tuple<double, Index, Index>> pairs;
  for (Index a = 0; a < mesh.positions.size(); ++a) {
    const Vec3 reach{distance, distance, distance};
    if (!is_free(a)) continue;
    const std::size_t first = pairs.size();
    tree.for_each_near(Box{mesh.positions[a] - reach, mesh.positions[a] + reach}, [&](Index f) {
      for (const Index b : mesh.triangles[f]) {
        if (const double gap = length(mesh.positions[a] - mesh.positions[b]);
            a < b && gap <= distance && is_free(b) && !are_related(a, b))
          pairs.emplace_back(gap, a, b);
      }
    });
    const auto own = pairs.begin() + static_cast<std::ptrdiff_t>(first);
    std::sort(own, pairs.end());
    pairs.erase(std::unique(own, pairs.end()), pairs.end());
    pairs.resize(std::min(pairs.size(), first + most_partners));
  }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

/// The faces that lie on one that faces the other way, as far as they close up among themselves.
std::vector<bool> pressed_walls(const Wedge_mesh& mesh, const std::vector<bool>& merged,
                                double distance) {
  const Triangle_tree tree(mesh.positions, mesh.triangles);
  const auto all_merged = [&](Index f) {
    return std::all_of(mesh.triangles[f].begin(), mesh.triangles[f].end(),
                       [&](Index v) { return merged[v]; });
  };
  std::vector<bool> pressed(mesh.triangles.size());
  for (Index f = 0; f < pressed.size(); ++f) {
    const Vec3 normal = normalized(area_normal(tree.corners(f)));
    const auto faces_it = [&](Index other) {
      return all_merged(other) &&
             dot(normal, normalized(area_normal(tree.corners(other)))) < facing_cosine;
    };
    pressed[f] =
        all_merged(f) &&
        tree.closest_if(centroid(tree.corners(f)), pressed_share * distance, faces_it).face !=
            no_index;
  }
  for (bool changed = true; changed;) {
    std::map<std::uint64_t, int> balance;
    const auto for_each_halfedge = [&](const auto& visit) {
      for (Halfedge h = 0; h < 3 * pressed.size(); ++h) {
        if (pressed[h / 3])
          visit(h / 3, mesh.triangles[h / 3][h % 3], mesh.triangles[h / 3][next_corner(h % 3)]);
      }
    };
    for_each_halfedge(
        [&](Index /*face*/, Index a, Index b) { balance[edge_key(a, b)] += a < b ? 1 : -1; });
    changed = false;
    for_each_halfedge([&](Index face, Index a, Index b) {
      if (balance[edge_key(a, b)] * (a < b ? 1 : -1) <= 0) return;
      pressed[face] = false;
      changed = true;
    });
  }
  return pressed;
}

}  // namespace

std::size_t contract_pairs(Reduced_mesh& reduced, double distance) {
  Reduced_mesh result = reduced;
  Wedge_mesh& mesh = result.mesh;
  Neighbours neighbours(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    for (std::size_t k = 0; k < 3; ++k)
      neighbours[t[k]].insert(neighbours[t[k]].end(), {t[next_corner(k)], t[previous_corner(k)]});
  }
  Disjoint_sets sets(neighbours.size());
  std::vector<Box> boxes(neighbours.size());
  for (Index v = 0; v < boxes.size(); ++v) boxes[v].add(mesh.positions[v]);
  std::vector<bool> merged(neighbours.size());
  std::size_t count = 0;
  for (const auto& [gap, first, second] : close_pairs(mesh, neighbours, distance)) {
    const Index a = std::min(sets.find(first), sets.find(second));
    const Index b = std::max(sets.find(first), sets.find(second));
    Box both = boxes[a];
    both.add(boxes[b]);
    // No edge may shrink to a point, so no face is lost by this.
    if (a == b || both.longest_side() > distance ||
        std::any_of(neighbours[b].begin(), neighbours[b].end(),
                    [&](Index v) { return sets.find(v) == a; }))
      continue;
    sets.unite(a, b);
    boxes[a] = both;
    neighbours[a].insert(neighbours[a].end(), neighbours[b].begin(), neighbours[b].end());
    mesh.positions[a] = representable_in(mesh.position_type, both.center());
    merged[a] = true;
    ++count;
  }
  for (Triangle& t : mesh.triangles) t = {sets.find(t[0]), sets.find(t[1]), sets.find(t[2])};
  const std::vector<bool> pressed = pressed_walls(mesh, merged, distance);
  std::vector<Index> kept;
  for (Index f = 0; f < pressed.size(); ++f) {
    if (!pressed[f]) kept.push_back(f);
  }
  if (count == 0 || kept.empty()) return 0;
  reduced = with_faces(result, kept);
  merge_equal_wedges(reduced.mesh);
  return count;
}

}  // namespace whittle::internal
