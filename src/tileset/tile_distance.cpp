// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tile_distance.h"

#include "certify/nearness.h"
#include "mesh/position_index.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// A region is halved until the input has no more faces there than this, or six times the tile's.
constexpr std::size_t faces_held_at_once = 40000;
/// The boxes of long, thin faces overlap in any region. So it is halved at most this much more
/// often than even faces would need.
constexpr int spare_halvings = 4;

/// Raises the bound until it holds for triangles that mostly lie side by side.
template <class Triangle_at>
void widen_for_all(const Nearness& surface, std::size_t count, const Triangle_at& triangle_at,
                   double& bound) {
  Closest_point near;
  for (std::size_t i = 0; i < count; ++i) {
    const Corners t = triangle_at(i);
    const Vec3 middle = centroid(t);
    const double radius =
        std::sqrt(std::max({squared_length(t[0] - middle), squared_length(t[1] - middle),
                            squared_length(t[2] - middle)}));
    near = surface.tree().closest(middle, near.face, square(std::max(bound - radius, 0.0)));
    // The distance changes no faster than a point moves, and the distance to one face is convex.
    if (std::sqrt(near.squared_distance) + radius <= bound) continue;
    const Corners face = surface.tree().corners(near.face);
    if (std::all_of(t.begin(), t.end(), [&](const Vec3& p) {
          return project(p, face).squared_distance <= square(bound);
        }))
      continue;
    surface.widen_until_near(t, bound, near.face);
  }
}

/// Proves the way from the tile to the input. Any part of the input gives a true bound, and one
/// that has all faces near a region gives a tight one there.
struct Way_to_input {
  const Tile& tile;
  const Tile_tree& tree;
  const Tile_files& files;
  std::size_t most_faces;
  double& bound;

  void prove(std::vector<Corners> pieces, int halvings) const {
    if (pieces.empty()) return;
    Box box;
    for (const Corners& t : pieces) box.add(box_of(t));
    const std::size_t most = halvings > 0 ? most_faces : std::numeric_limits<std::size_t>::max();
    std::optional<Leaf_shape> input = Leaf_shape{};
    for (double reach = std::min(bound, box.longest_side() / 8 + bound / 64);
         input && input->triangles.empty(); reach *= 2)
      input = gathered(box.widened(reach), most);
    if (!input) return prove_halves(std::move(pieces), box, halvings - 1);
    widen_for_all(
        Nearness(input->positions, input->triangles), pieces.size(),
        [&](std::size_t i) { return pieces[i]; }, bound);
  }

  void prove_halves(std::vector<Corners> pieces, const Box& box, int halvings) const {
    const Vec3 size = box.size();
    const auto axis =
        static_cast<std::size_t>(std::max_element(size.begin(), size.end()) - size.begin());
    std::array<std::vector<Corners>, 2> halves;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const Corners t = pieces[i];
      const Box own = box_of(t);
      if (own.size()[axis] <= size[axis] / 4 || own.high[axis] <= box.center()[axis] ||
          own.low[axis] >= box.center()[axis]) {
        halves[own.center()[axis] < box.center()[axis] ? 0 : 1].push_back(t);
        continue;
      }
      std::size_t k = 0;
      while (k < 2 && std::abs(t[next_corner(k)][axis] - t[k][axis]) < own.size()[axis]) ++k;
      const Vec3 middle = 0.5 * (t[k] + t[next_corner(k)]);
      pieces.push_back({t[k], middle, t[previous_corner(k)]});
      pieces.push_back({middle, t[next_corner(k)], t[previous_corner(k)]});
    }
    pieces = std::vector<Corners>();
    for (std::vector<Corners>& half : halves) prove(std::move(half), halvings);
  }

  /// The input's faces near a box, unless they are too many.
  std::optional<Leaf_shape> gathered(const Box& box, std::size_t most) const {
    Leaf_shape all;
    for (const Index leaf : tree.leaves_near(tile, box)) {
      const Leaf_shape shape = files.read_shape(tree.tiles[leaf].name);
      std::vector<Triangle> near;
      std::copy_if(
          shape.triangles.begin(), shape.triangles.end(), std::back_inserter(near),
          [&](const Triangle& t) { return box_of(corners_of(shape.positions, t)).overlaps(box); });
      if (all.triangles.size() + near.size() > most) return std::nullopt;
      const auto first = static_cast<Index>(all.positions.size());
      for (const Index v : renumber(near, shape.positions.size()))
        all.positions.push_back(shape.positions[v]);
      for (const Triangle& t : near)
        all.triangles.push_back({first + t[0], first + t[1], first + t[2]});
    }
    all.triangles = joined_by_position(all.positions, std::move(all.triangles));
    return all;
  }
};

}  // namespace

double proved_distance(const Indexed_mesh& mesh, const Tile& tile, const Tile_tree& tree,
                       const Tile_files& files, double least) {
  assert(least > 0 && !mesh.triangles.empty());
  const std::vector<Triangle> triangles = joined_by_position(mesh.positions, mesh.triangles);
  const Nearness surface(mesh.positions, triangles);
  double bound = least;
  std::size_t input_faces = 0;
  for (Index leaf = tile.first_leaf; leaf < tile.end_leaf; ++leaf) {
    const Leaf_shape shape = files.read_shape(tree.tiles[leaf].name);
    input_faces += shape.triangles.size();
    widen_for_all(
        surface, shape.triangles.size(),
        [&](std::size_t f) { return corners_of(shape.positions, shape.triangles[f]); }, bound);
  }
  std::vector<Corners> pieces(triangles.size());
  for (std::size_t i = 0; i < pieces.size(); ++i)
    pieces[i] = surface.tree().corners(surface.tree().face_in_order(i));
  const std::size_t most_faces = std::max(faces_held_at_once, 6 * triangles.size());
  Way_to_input{tile, tree, files, most_faces, bound}.prove(
      std::move(pieces), std::ilogb(input_faces / most_faces + 1) + 1 + spare_halvings);
  // For the rounding of the proofs, which are made in doubles.
  return bound * (1 + 1e-9);
}

}  // namespace whittle::internal
