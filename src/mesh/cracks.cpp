// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/cracks.h"

#include <map>
#include <utility>

#include "geometry/triangle_tree.h"
#include "mesh/adjacency.h"
#include "mesh/components.h"
#include "mesh/position_index.h"
#include "mesh/rounding.h"
#include "mesh/t_junctions.h"

namespace whittle::internal {
namespace {

/// Along one side of a crack, between two vertices that have partners on the other.
constexpr std::size_t most_skipped = 5;

void stitch_free_edges(Indexed_mesh& mesh, std::vector<bool>& fixed) {
  Welding welding = weld_vertices(mesh, 0.0);
  std::vector<Triangle> triangles = mesh.triangles;
  for (Triangle& t : triangles) t = welding(t);
  welding.reach = weld_reach(mesh.positions);
  for (const Triangle& edge : rim_of(triangles, mesh.positions.size())) {
    if (!fixed[edge[0]] || !fixed[edge[1]]) welding.open_edges.push_back(edge);
  }
  if (std::optional<Stitched_mesh> stitched = stitch_t_junctions(mesh, welding))
    mesh = std::move(stitched->mesh);
  fixed.resize(mesh.positions.size());
}

class Zipper {
 public:
  Zipper(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
         const std::vector<bool>& fixed)
      : positions_(positions),
        is_free_(positions.size(), true),
        steps_(positions.size(), {no_index, no_index}),
        partners_(positions.size(), no_index),
        places_(positions) {
    for (const Triangle& t : triangles) {
      const bool stays = std::count_if(t.begin(), t.end(), [&](Index v) { return fixed[v]; }) >= 2;
      for (const Index v : t) is_free_[v] = is_free_[v] && !stays && !fixed[v];
    }
    for (const auto& [from, to, apex] : rim_of(triangles, positions.size())) {
      if (std::exchange(steps_[from][0], to) != no_index) is_free_[from] = false;
      if (std::exchange(steps_[to][1], from) != no_index) is_free_[to] = false;
    }
  }

  /// Where each vertex goes.
  std::vector<Vec3> run(double width) && {
    find_partners(width);
    for (Index v = 0; v < partners_.size(); ++v) {
      if (partners_[v] == no_index) continue;
      const std::vector<Index> own = span_from(v, 0);
      const std::vector<Index> other = span_from(partners_[v], 1);
      if (own.empty() || other.empty() || partners_[own.back()] != other.back() ||
          own.back() == other.front())
        continue;
      close(own);
      close(other);
    }
    return std::move(places_);
  }

 private:
  bool is_on_rim(Index v) const {
    return is_free_[v] && steps_[v][0] != no_index && steps_[v][1] != no_index;
  }
  Vec3 way_at(Index v) const { return positions_[steps_[v][0]] - positions_[steps_[v][1]]; }

  bool are_on_one_side(Index v, Index other) const {
    for (const std::size_t way : {0, 1}) {
      Index at = v;
      for (int i = 0; i < 3 && at != no_index; ++i) {
        at = steps_[at][way];
        if (at == other) return true;
      }
    }
    return false;
  }

  /// Vertices that are each other's nearest, on rims that run against each other.
  void find_partners(double width) {
    std::vector<Triangle> points;
    for (Index v = 0; v < steps_.size(); ++v) {
      if (is_on_rim(v)) points.push_back({v, v, v});
    }
    if (points.empty()) return;
    const Triangle_tree tree(positions_, points);
    std::vector<Index> nearest(steps_.size(), no_index);
    for (const Triangle& point : points) {
      const Index v = point[0];
      const Index found = tree.closest_if(positions_[v], width,
                                          [&](Index i) {
                                            return dot(way_at(v), way_at(points[i][0])) < 0 &&
                                                   !are_on_one_side(v, points[i][0]);
                                          })
                              .face;
      if (found != no_index) nearest[v] = points[found][0];
    }
    for (const Triangle& point : points) {
      if (const Index other = nearest[point[0]]; other != no_index && nearest[other] == point[0])
        partners_[other] = point[0];
    }
  }

  /// The rim up to the next vertex that has a partner, forward or back. Empty if that is far.
  std::vector<Index> span_from(Index v, std::size_t way) const {
    for (std::vector<Index> span{v}; span.size() <= most_skipped + 1;) {
      span.push_back(steps_[span.back()][way]);
      if (!is_on_rim(span.back())) break;
      if (partners_[span.back()] != no_index) return span;
    }
    return {};
  }

  /// The ends go half way to their partners, and the others into the nearer end.
  void close(const std::vector<Index>& span) {
    const auto middle = [&](Index v) { return 0.5 * (positions_[v] + positions_[partners_[v]]); };
    Index end = span.front();
    for (const Index v : span) {
      if (squared_length(positions_[v] - positions_[span.back()]) <
          squared_length(positions_[v] - positions_[end]))
        end = span.back();
      places_[v] = middle(end);
    }
  }

  const std::vector<Vec3>& positions_;
  std::vector<bool> is_free_;
  /// Along the rim: the next vertex, and the one before.
  std::vector<std::array<Index, 2>> steps_;
  std::vector<Index> partners_;
  std::vector<Vec3> places_;
};

/// Triangles that close a loop of open edges, by its shortest diagonals.
std::vector<Triangle> patch_for(std::vector<Index> loop, const std::vector<Vec3>& positions) {
  std::vector<Triangle> patch;
  while (loop.size() >= 3) {
    const auto ear = [&](std::size_t i) {
      return Triangle{loop[(i + 1) % loop.size()], loop[i],
                      loop[(i + loop.size() - 1) % loop.size()]};
    };
    const auto diagonal = [&](std::size_t i) {
      return squared_length(positions[ear(i)[0]] - positions[ear(i)[2]]);
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < loop.size(); ++i) best = diagonal(i) < diagonal(best) ? i : best;
    patch.push_back(ear(best));
    loop.erase(loop.begin() + static_cast<std::ptrdiff_t>(best));
  }
  return patch;
}

/// Fills the slits that zipping leaves, as where four blocks meet. They would grow into holes.
void fill_slits(Indexed_mesh& mesh, const std::vector<bool>& fixed, double width) {
  constexpr std::size_t longest_loop = 40;
  std::vector<Triangle> joined = joined_by_position(mesh.positions, mesh.triangles);
  const std::vector<Index> pieces = connected_pieces(joined, mesh.positions.size());
  std::map<Index, std::size_t> faces_of_piece;
  for (const Index piece : pieces) ++faces_of_piece[piece];
  std::multimap<Index, Halfedge> leaving;
  for (const Halfedge h : unpaired_halfedges(joined, mesh.positions.size())) {
    if (!repeats_a_vertex(joined[h / 3]) && !fixed[joined[h / 3][h % 3]])
      leaving.emplace(joined[h / 3][h % 3], h);
  }
  while (!leaving.empty()) {
    const Index face = leaving.begin()->second / 3;
    std::vector<Index> loop;
    double perimeter = 0;
    const Index start = leaving.begin()->first;
    Index at = start;
    for (auto edge = leaving.begin(); edge != leaving.end();
         edge = at == start ? leaving.end() : leaving.find(at)) {
      const Halfedge h = edge->second;
      leaving.erase(edge);
      loop.push_back(mesh.triangles[h / 3][h % 3]);
      at = joined[h / 3][next_corner(h % 3)];
      perimeter += length(mesh.positions[at] - mesh.positions[loop.back()]);
    }
    // The outline of a thin piece is no slit.
    if (at != start || loop.size() > longest_loop || faces_of_piece[pieces[face]] < 4 * loop.size())
      continue;
    const std::vector<Triangle> patch = patch_for(loop, mesh.positions);
    double surface = 0;
    for (const Triangle& t : patch) surface += area(corners_of(mesh.positions, t));
    if (2 * surface > width * perimeter) continue;
    mesh.triangles.insert(mesh.triangles.end(), patch.begin(), patch.end());
    if (!mesh.face_groups.empty())
      mesh.face_groups.resize(mesh.triangles.size(), Index{mesh.face_groups[face]});
  }
}

}  // namespace

std::vector<Triangle> rim_of(const std::vector<Triangle>& triangles, std::size_t vertices) {
  std::vector<Triangle> rim;
  for (const Halfedge h : unpaired_halfedges(triangles, vertices)) {
    const Triangle& t = triangles[h / 3];
    if (!repeats_a_vertex(t))
      rim.push_back({t[h % 3], t[next_corner(h % 3)], t[previous_corner(h % 3)]});
  }
  return rim;
}

void zip_cracks(Indexed_mesh& mesh, std::vector<bool>& fixed, double width) {
  assert(mesh.face_attributes.empty());
  stitch_free_edges(mesh, fixed);
  const std::vector<Triangle> joined = joined_by_position(mesh.positions, mesh.triangles);
  const std::vector<Vec3> places = Zipper(mesh.positions, joined, fixed).run(width);
  for (std::size_t i = 0; i < 3 * joined.size(); ++i) {
    const Index v = mesh.triangles[i / 3][i % 3];
    mesh.positions[v] = representable_in(mesh.position_type, places[joined[i / 3][i % 3]]);
  }
  fill_slits(mesh, fixed, width);
}

}  // namespace whittle::internal
