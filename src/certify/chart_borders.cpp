// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/chart_borders.h"

#include <tsl/robin_map.h>

#include "geometry/morton.h"
#include "mesh/adjacency.h"
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "support/disjoint_sets.h"
#include "support/hash.h"

namespace whittle::internal {
namespace {

Vec2 point_of(const Attribute& texcoords, Index wedge) {
  return {row_of(texcoords, wedge)[0], row_of(texcoords, wedge)[1]};
}

/// The wedges of the faces, with those of a vertex that share their texture coordinates as one.
std::vector<Triangle> texture_triangles(const Wedge_mesh& mesh, const Attribute& texcoords) {
  // Bounds the search at a vertex with thousands of distinct wedges.
  constexpr int longest_search = 64;
  std::vector<Index> vertex_of(row_count(texcoords), no_index);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) vertex_of[mesh.wedges[f][k]] = mesh.triangles[f][k];
  }
  std::vector<Index> latest(mesh.positions.size(), no_index);
  std::vector<Index> earlier(vertex_of.size());
  std::vector<Index> same(vertex_of.size());
  for (Index w = 0; w < vertex_of.size(); ++w) {
    if (vertex_of[w] == no_index) continue;
    Index other = latest[vertex_of[w]];
    for (int step = 0; other != no_index && point_of(texcoords, other) != point_of(texcoords, w);)
      other = ++step < longest_search ? earlier[other] : no_index;
    same[w] = other != no_index ? other : w;
    if (other == no_index) earlier[w] = std::exchange(latest[vertex_of[w]], w);
  }
  std::vector<Triangle> triangles(mesh.wedges.size());
  parallel_for(triangles.size(), 16384, [&](std::size_t f) {
    for (std::size_t k = 0; k < 3; ++k) triangles[f][k] = same[mesh.wedges[f][k]];
  });
  return triangles;
}

}  // namespace

Chart_layout::Chart_layout(const Wedge_mesh& mesh, const Attribute& texcoords)
    : charts(row_count(texcoords)) {
  const std::vector<Triangle> triangles = texture_triangles(mesh, texcoords);
  chart_of_face = connected_pieces(triangles, charts);
  const std::vector<Halfedge> open = unpaired_halfedges(triangles, charts);
  const auto point = [&](Halfedge h) { return point_of(texcoords, triangles[h / 3][h % 3]); };
  const auto middle = [&](std::size_t i) {
    const Vec2 from = point(open[i]);
    const Vec2 to = point(Adjacency::next(open[i]));
    return Vec3{0.5 * (from[0] + to[0]), 0.5 * (from[1] + to[1]), 0};
  };
  Box box;
  for (std::size_t i = 0; i < open.size(); ++i) box.add(middle(i));
  borders.reserve(open.size());
  for (const Morton_entry& entry :
       morton_order(open.size(), core_box(open.size(), box, middle), middle)) {
    const Halfedge h = open[entry.item];
    const Halfedge next = Adjacency::next(h);
    const double area = Uv_line(point(h), point(next)).left(point(Adjacency::previous(h)));
    borders.push_back({{point(h), point(next)},
                       {mesh.triangles[h / 3][h % 3], mesh.triangles[h / 3][next % 3]},
                       chart_of_face[h / 3],
                       (area > 0 ? 1 : 0) - (area < 0 ? 1 : 0)});
    border_faces.push_back(h / 3);
  }
}

std::vector<Index> Chart_layout::join_stacks(std::size_t enough) {
  Disjoint_sets stacks(charts);
  std::vector<bool> overlaps(charts);
  const auto stack = [&](std::size_t i, std::size_t j) {
    stacks.unite(borders[i].chart, borders[j].chart);
    overlaps[borders[i].chart] = overlaps[borders[j].chart] = true;
  };

  // Where two borders coincide, their charts abut or overlap, by the sides on which they lie.
  std::vector<Rectangle> distinct(borders.size());
  tsl::robin_map<std::uint64_t, Index> known(2 * borders.size());
  for (Index i = 0; i < borders.size(); ++i) {
    if (borders[i].box().empty()) continue;
    std::uint64_t hash = 0;
    for (const std::size_t k : {0, 1}) {
      for (const double x : borders[i].points[borders[i].side < 0 ? 1 - k : k])
        hash = scramble(hash ^ bits_of(x));
    }
    const auto [first, is_new] = known.try_emplace(hash, i);
    if (is_new) distinct[i] = borders[i].box();
    if (!is_new) stack(first->second, i);
  }

  constexpr std::size_t chunk = 2048;
  const Rectangle_tree tree(distinct);
  std::vector<std::vector<std::array<std::size_t, 2>>> crossings(borders.size() / chunk + 1);
  parallel_for(borders.size(), chunk, [&](std::size_t i) {
    std::size_t found = 0;
    tree.any_meeting(distinct[i], [&](std::size_t j) {
      if (!borders_cross(borders[i], borders[j])) return false;
      crossings[i / chunk].push_back({i, j});
      return ++found > enough;
    });
  });
  for (const auto& pairs : crossings) {
    for (const auto& [i, j] : pairs) stack(i, j);
  }

  std::vector<Index> layers(charts);
  for (Index chart = 0; chart < charts; ++chart) ++layers[stacks.find(chart)];
  for (Index chart = 0; chart < charts; ++chart)
    layers[chart] = std::max(layers[chart], overlaps[chart] ? 2U : 1U);
  for (Index& chart : chart_of_face) chart = stacks.find(chart);
  for (Chart_border& border : borders) border.chart = stacks.find(border.chart);
  return layers;
}

}  // namespace whittle::internal
