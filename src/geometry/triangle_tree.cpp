// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/triangle_tree.h"

#include <cstring>

namespace whittle::internal {
namespace {

constexpr Index leaf_size = 4;
/// Covers the rounding of a box and a query to float, in the tree's unit frame.
constexpr float padding = 2e-7F;
constexpr float far_away = std::numeric_limits<float>::infinity();

double squared_distance_to_box(const Vec3& p, const Corners& t) {
  double sum = 0;
  for (std::size_t d = 0; d < 3; ++d) {
    const double low = std::min(std::min(t[0][d], t[1][d]), t[2][d]);
    const double high = std::max(std::max(t[0][d], t[1][d]), t[2][d]);
    sum += square(p[d] - std::min(std::max(p[d], low), high));
  }
  return sum;
}

}  // namespace

Triangle_tree::Triangle_tree(const std::vector<Vec3>& positions,
                             const std::vector<Triangle>& triangles)
    : positions_(positions), triangles_(triangles) {
  if (triangles.empty()) return;
  const Box box = bounding_box(positions, triangles);
  center_ = box.center();
  scale_ = box.longest_side() > 0 ? 1 / box.longest_side() : 1;
  order_ = morton_order(triangles.size(), box,
                        [&](std::size_t f) { return centroid(corners(static_cast<Index>(f))); });
  nodes_.reserve(triangles.size() / 6 + 1);
  add_node({0, static_cast<Index>(triangles.size())});
  parallel_for(nodes_.size(), 1024, [&](std::size_t i) { bound_children(nodes_[i], true); });
  // Children come after their parents.
  for (std::size_t i = nodes_.size(); i-- > 0;) bound_children(nodes_[i], false);
}

std::array<float, 3> Triangle_tree::to_local(const Vec3& p) const {
  const Vec3 local = scale_ * (p - center_);
  return {static_cast<float>(local[0]), static_cast<float>(local[1]), static_cast<float>(local[2])};
}

std::array<Triangle_tree::Half_space, 3> Triangle_tree::edge_planes(const Corners& triangle) const {
  std::array<Half_space, 3> sides{};
  for (std::size_t k = 0; k < 3; ++k) {
    sides[k] = {normalized(cross(triangle[next_corner(k)] - triangle[k], area_normal(triangle))),
                -infinity};
    for (const Vec3& p : triangle)
      sides[k].limit = std::max(sides[k].limit, scale_ * (dot(sides[k].normal, p - center_) +
                                                          1e-12 * length(p - center_)));
  }
  return sides;
}

Index Triangle_tree::split(Range range) {
  const auto first = order_.begin() + range.begin;
  const auto last = order_.begin() + range.end;
  const std::uint32_t differing = first->code ^ (last - 1)->code;
  if (differing != 0) {
    const std::uint32_t bit = 0x80000000U >> static_cast<unsigned>(__builtin_clz(differing));
    const auto in_lower_half = [bit](const Morton_entry& entry) { return (entry.code & bit) == 0; };
    return static_cast<Index>(std::partition_point(first, last, in_lower_half) - order_.begin());
  }
  // One cell holds them all: halve it at the median of its longest side.
  Box box;
  for (auto entry = first; entry != last; ++entry) box.add(centroid(corners(entry->item)));
  const Vec3 size = box.size();
  const auto axis =
      static_cast<std::size_t>(std::max_element(size.begin(), size.end()) - size.begin());
  const Index middle = range.begin + (range.end - range.begin) / 2;
  std::nth_element(first, order_.begin() + middle, last,
                   [&](const Morton_entry& a, const Morton_entry& b) {
                     return centroid(corners(a.item))[axis] < centroid(corners(b.item))[axis];
                   });
  return middle;
}

Index Triangle_tree::add_node(Range range) {
  const auto size = [](Range r) { return r.end - r.begin; };
  std::array<Range, 4> parts{range};
  std::size_t count = 1;
  for (; count < 4; ++count) {
    Range& largest = *std::max_element(parts.begin(), parts.begin() + count,
                                       [&](Range a, Range b) { return size(a) < size(b); });
    if (size(largest) <= leaf_size) break;
    const Index middle = split(largest);
    parts[count] = {middle, largest.end};
    largest.end = middle;
  }
  const auto index = static_cast<Index>(nodes_.size());
  Node node{};
  for (std::size_t d = 0; d < 3; ++d) {
    node.low[d].fill(far_away);
    node.high[d].fill(-far_away);
  }
  nodes_.push_back(node);
  for (std::size_t i = 0; i < count; ++i) {
    const bool leaf = size(parts[i]) <= leaf_size;
    const Index child = leaf ? parts[i].begin : add_node(parts[i]);
    nodes_[index].child[i] = child;
    nodes_[index].count[i] = leaf ? size(parts[i]) : 0;
  }
  return index;
}

void Triangle_tree::bound_children(Node& node, bool leaves) const {
  for (std::size_t i = 0; i < 4; ++i) {
    if (leaves && node.count[i] > 0) {
      Box box;
      for (Index j = 0; j < node.count[i]; ++j) {
        for (const Index v : triangles_[order_[node.child[i] + j].item]) box.add(positions_[v]);
      }
      const auto low = to_local(box.low);
      const auto high = to_local(box.high);
      for (std::size_t d = 0; d < 3; ++d) {
        node.low[d][i] = low[d] - padding;
        node.high[d][i] = high[d] + padding;
      }
    } else if (!leaves && node.count[i] == 0 && node.child[i] != 0) {
      const Node& child = nodes_[node.child[i]];
      for (std::size_t d = 0; d < 3; ++d) {
        node.low[d][i] = *std::min_element(child.low[d].begin(), child.low[d].end());
        node.high[d][i] = *std::max_element(child.high[d].begin(), child.high[d].end());
      }
    }
  }
}

void Triangle_tree::enlarge(Index face) {
  if (slot_of_face_.empty()) {
    slot_of_face_.resize(size());
    slot_of_node_.resize(nodes_.size());
    for (Index slot = 0; slot < 4 * nodes_.size(); ++slot) {
      const Node& node = nodes_[slot / 4];
      if (node.count[slot % 4] == 0) slot_of_node_[node.child[slot % 4]] = slot;
      for (Index j = 0; j < node.count[slot % 4]; ++j)
        slot_of_face_[order_[node.child[slot % 4] + j].item] = slot;
    }
  }
  const Box box = box_of(corners(face));
  const auto low = to_local(box.low);
  const auto high = to_local(box.high);
  for (Index slot = slot_of_face_[face];; slot = slot_of_node_[slot / 4]) {
    Node& node = nodes_[slot / 4];
    for (std::size_t d = 0; d < 3; ++d) {
      node.low[d][slot % 4] =
          std::min(node.low[d][slot % 4], low[d] - padding * (1 + std::abs(low[d])));
      node.high[d][slot % 4] =
          std::max(node.high[d][slot % 4], high[d] + padding * (1 + std::abs(high[d])));
    }
    if (slot < 4) return;
  }
}

template <class Accepts>
void Triangle_tree::improve_in_leaf(const Vec3& p, Range leaf, const Accepts& accepts,
                                    Closest_point& best) const {
  // The faces' own boxes rule out most of them, and with no branch between, their loads overlap.
  std::array<double, leaf_size> bounds;
  for (Index i = leaf.begin; i < leaf.end; ++i)
    bounds[i - leaf.begin] = squared_distance_to_box(p, corners(order_[i].item));
  for (Index i = leaf.begin; i < leaf.end; ++i) {
    const Index face = order_[i].item;
    if (!(bounds[i - leaf.begin] < best.squared_distance) || !accepts(face)) continue;
    const Projection found = project(p, corners(face));
    if (found.squared_distance < best.squared_distance)
      best = {face, found.barycentric, found.squared_distance};
  }
}

template <class Accepts>
Closest_point Triangle_tree::improve(const Vec3& p, Closest_point best,
                                     const Accepts& accepts) const {
  const auto local_reach = [&] {
    return static_cast<float>(std::min(best.squared_distance * scale_ * scale_ * 1.00001, 1e38));
  };
  struct Pending {
    float distance;
    Index child;
    Index count;
  };
  std::array<Pending, deepest_stack> stack;
  stack[0] = {0, 0, 0};
  const auto local = to_local(p);
  float reach = local_reach();
  for (std::size_t top = 1; top > 0;) {
    Pending next = stack[--top];
    while (next.distance < reach && next.count == 0) {
      const Node& node = nodes_[next.child];
      using Lanes = float __attribute__((vector_size(16), aligned(4), may_alias));
      Lanes distance{};
      for (std::size_t d = 0; d < 3; ++d) {
        const Lanes below = *reinterpret_cast<const Lanes*>(node.low[d].data()) - local[d];
        const Lanes above = local[d] - *reinterpret_cast<const Lanes*>(node.high[d].data());
        const Lanes outside = below > above ? below : above;
        const Lanes gap = outside > 0 ? outside : Lanes{};
        distance += gap * gap;
      }
      // The nearest child comes next, and the others wait. It is chosen without branches, which
      // the processor would guess wrong: a positive float's bits order it, and its last two make
      // room for the child's number.
      std::array<std::uint32_t, 4> keys;
      std::memcpy(keys.data(), &distance, sizeof keys);
      for (std::uint32_t i = 0; i < 4; ++i) keys[i] = (keys[i] & ~3U) | i;
      const std::uint32_t nearest =
          std::min(std::min(keys[0], keys[1]), std::min(keys[2], keys[3])) & 3U;
      for (std::uint32_t i = 0; i < 4; ++i) {
        stack[top] = {distance[i], node.child[i], node.count[i]};
        top +=
            static_cast<std::size_t>(distance[i] < reach) & static_cast<std::size_t>(i != nearest);
      }
      next = {distance[nearest], node.child[nearest], node.count[nearest]};
    }
    if (!(next.distance < reach)) continue;
    improve_in_leaf(p, {next.child, next.child + next.count}, accepts, best);
    reach = local_reach();
  }
  return best;
}

Closest_point Triangle_tree::closest(const Vec3& p, Index hint) const {
  if (nodes_.empty()) return {};
  if (hint == no_index) hint = order_[0].item;
  const Projection first = project(p, corners(hint));
  return improve(p, {hint, first.barycentric, first.squared_distance},
                 [hint](Index face) { return face != hint; });
}

Closest_point Triangle_tree::closest_if(const Vec3& p, double reach,
                                        const std::function<bool(Index)>& accepts) const {
  return nodes_.empty() ? Closest_point{} : improve(p, {no_index, {}, square(reach)}, accepts);
}

}  // namespace whittle::internal
