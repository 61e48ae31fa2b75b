// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "geometry/morton.h"
#include "geometry/oriented_bound.h"
#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

struct Closest_point {
  Index face = no_index;
  Vec3 barycentric{};
  double squared_distance = infinity;
};

/// A bounding-volume tree for closest points. It splits along the Z-order curve, because for a
/// fit the build counts as much as the queries. The arrays must outlive it.
class Triangle_tree {
 public:
  /// With `pieces`, a number for each face, `closest` stays in the piece of its hint, and is the
  /// only query that may be made.
  Triangle_tree(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
                const std::vector<Index>& pieces = {});

  /// `hint` is a face that may be near, such as the answer for the last point.
  /// It is taken at once if its squared distance is at most `enough`.
  Closest_point closest(const Vec3& p, Index hint = no_index, double enough = 0) const;

  /// The same among the faces that `accepts`, and within `reach`. It may find none.
  Closest_point closest_if(const Vec3& p, double reach,
                           const std::function<bool(Index)>& accepts) const;

  /// Whether `holds` for a face. It is asked of every one that meets the triangle other than at a
  /// vertex that they share, and of some others.
  template <class Holds>
  bool any_near(const Triangle& vertices, const Corners& triangle, const Holds& holds) const {
    // A long, thin triangle fills little of its box, and its edges' planes prune the rest.
    return search(
        box_of(triangle),
        roundness(triangle) < 0.1 ? std::optional(edge_planes(triangle)) : std::nullopt,
        [&](Index slot) {
          return oriented_.empty() || oriented_[slot].may_meet(vertices, triangle);
        },
        holds);
  }
  /// Whether `holds` for a face. It is asked of every one whose box meets this one, and of some
  /// others.
  template <class Holds>
  bool any_near(const Box& box, const Holds& holds) const {
    return search(
        box, std::nullopt, [](Index /*slot*/) { return true; }, holds);
  }
  /// Visits all of those.
  template <class Visit>
  void for_each_near(const Box& box, const Visit& visit) const {
    any_near(box, [&](Index face) {
      visit(face);
      return false;
    });
  }

  /// Widens the bounds around a face, so that a search for this triangle visits it.
  void enlarge(Index face, const Triangle& vertices, const Corners& triangle);

  std::size_t size() const { return order_.size(); }
  /// The faces along the Z-order curve.
  Index face_in_order(std::size_t i) const { return order_[i].item; }
  Corners corners(Index face) const { return corners_of(positions_, triangles_[face]); }

 private:
  /// Each level leaves three children behind, and a path has at most 30 + 32 splits.
  static constexpr std::size_t deepest_stack = 192;

  /// Four children side by side, so that one loop tests them in vector registers.
  struct Node {
    std::array<std::array<float, 4>, 3> low;
    std::array<std::array<float, 4>, 3> high;
    /// A node, or for a leaf the first of its faces in `order_`.
    std::array<Index, 4> child;
    /// The faces of a leaf; zero for a node.
    std::array<Index, 4> count;
  };

  struct Range {
    Index begin;
    Index end;
  };

  /// The points of the local frame with `normal` . x <= `limit`.
  struct Half_space {
    Vec3 normal;
    double limit;
  };

  template <class Enters, class Holds>
  bool search(const Box& box, const std::optional<std::array<Half_space, 3>>& sides,
              const Enters& enters, const Holds& holds) const {
    if (nodes_.empty()) return false;
    const auto low = to_local(box.low);
    const auto high = to_local(box.high);
    std::array<Index, deepest_stack> stack;
    stack[0] = 0;
    for (std::size_t top = 1; top > 0;) {
      const Index index = stack[--top];
      const Node& node = nodes_[index];
      for (Index i = 0; i < 4; ++i) {
        bool meets = true;
        for (std::size_t d = 0; d < 3; ++d)
          meets &= node.low[d][i] <= high[d] && low[d] <= node.high[d][i];
        for (std::size_t k = 0; meets && sides && k < 3; ++k) {
          const Half_space& side = (*sides)[k];
          double least = 0;
          for (std::size_t d = 0; d < 3; ++d)
            least += side.normal[d] * (side.normal[d] > 0 ? node.low : node.high)[d][i];
          meets = least <= side.limit;
        }
        meets = meets && enters(4 * index + i);
        if (meets && node.count[i] == 0 && node.child[i] != 0) stack[top++] = node.child[i];
        for (Index j = 0; meets && j < node.count[i]; ++j) {
          if (holds(order_[node.child[i] + j].item)) return true;
        }
      }
    }
    return false;
  }

  std::array<Half_space, 3> edge_planes(const Corners& triangle) const;
  template <class Accepts>
  Closest_point improve(const Vec3& p, Index root, Closest_point best,
                        const Accepts& accepts) const;
  template <class Accepts>
  void improve_oriented(const Vec3& p, const Node& node, const Accepts& accepts,
                        Closest_point& best) const;
  template <class Accepts>
  void improve_in_leaf(const Vec3& p, Range leaf, const Accepts& accepts,
                       Closest_point& best) const;
  void add_roots(const std::vector<Index>& pieces);
  bool boxes_overlap_much() const;
  Range orient(Index node);
  Index split(Range range);
  Index add_node(Range range);
  void bound_children(Node& node, bool leaves) const;
  std::array<float, 3> to_local(const Vec3& p) const;

  const std::vector<Vec3>& positions_;
  const std::vector<Triangle>& triangles_;
  /// Boxes are floats in a frame where the mesh is centred and one unit long.
  Vec3 center_{};
  double scale_ = 1;
  Large_vector<Morton_entry> order_;
  Large_vector<Node> nodes_;
  /// Empty if there is one piece.
  std::vector<Index> root_of_face_;
  /// One for each child of each node; empty where the boxes are enough.
  std::vector<Oriented_bound> oriented_;
  /// Four times a node plus a child, for each face and each node; made when `enlarge` needs them.
  std::vector<Index> slot_of_face_;
  std::vector<Index> slot_of_node_;
};

}  // namespace whittle::internal
