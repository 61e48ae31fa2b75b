// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tile_border.h"

#include "geometry/triangle_tree.h"
#include "mesh/cracks.h"
#include "mesh/position_index.h"

namespace whittle::internal {
namespace {

/// Edges, as triangles without area.
struct Segments {
  std::vector<Vec3> ends;
  std::vector<Triangle> edges;

  void add(const Vec3& a, const Vec3& b) {
    const auto first = static_cast<Index>(ends.size());
    ends.insert(ends.end(), {a, b});
    edges.push_back({first, first + 1, first + 1});
  }
  Vec3 middle(std::size_t edge) const { return 0.5 * (ends[2 * edge] + ends[2 * edge + 1]); }
};

}  // namespace

std::vector<bool> border_of(const Indexed_mesh& mesh, const Tile& tile, const Tile_tree& tree,
                            const Tile_files& files, const Content_frame& frame) {
  const double reach = frame.crack_width();
  const Box box = tile.region.widened(reach);
  // Equal hashes of unequal positions only lock a vertex more.
  tsl::robin_set<std::uint64_t> own;
  for (const Vec3& p : mesh.positions) own.insert(hash_of(p));
  tsl::robin_set<std::uint64_t> shared;
  Segments outer;
  for (const Index leaf : tree.leaves_near(tree.root(), box)) {
    if (tile.has_leaf(leaf)) continue;
    Leaf_shape shape = files.read_shape(tree.tiles[leaf].name);
    for (Vec3& p : shape.positions) {
      p = frame.stored(p);
      if (box.contains(p) && own.count(hash_of(p)) > 0) shared.insert(hash_of(p));
    }
    for (const Triangle& edge : rim_of(shape.triangles, shape.positions.size())) {
      const Vec3& a = shape.positions[edge[0]];
      const Vec3& b = shape.positions[edge[1]];
      if (box_of({a, b, b}).overlaps(box)) outer.add(a, b);
    }
  }
  Segments inner;
  for (const Triangle& edge :
       rim_of(joined_by_position(mesh.positions, mesh.triangles), mesh.positions.size()))
    inner.add(mesh.positions[edge[0]], mesh.positions[edge[1]]);
  if (!inner.edges.empty() && !outer.edges.empty()) {
    // Either edge may be the longer, so both are asked.
    const Triangle_tree outer_tree(outer.ends, outer.edges);
    const Triangle_tree inner_tree(inner.ends, inner.edges);
    const auto lock = [&](std::size_t edge) {
      shared.insert({hash_of(inner.ends[2 * edge]), hash_of(inner.ends[2 * edge + 1])});
    };
    const auto any = [](Index /*edge*/) { return true; };
    for (std::size_t e = 0; e < inner.edges.size(); ++e) {
      if (outer_tree.closest_if(inner.middle(e), reach, any).face != no_index) lock(e);
    }
    for (std::size_t e = 0; e < outer.edges.size(); ++e) {
      if (const Index near = inner_tree.closest_if(outer.middle(e), reach, any).face;
          near != no_index)
        lock(near);
    }
  }
  std::vector<bool> border(mesh.positions.size());
  for (std::size_t v = 0; v < border.size(); ++v)
    border[v] = shared.count(hash_of(mesh.positions[v])) > 0;
  return border;
}

}  // namespace whittle::internal
