// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/triangle_tree.h"

#include <cstring>

namespace whittle::internal {
namespace {

constexpr Index leaf_size = 4;
/// Covers the rounding of a box and a query to float, in the tree's unit frame.
float padding_at(float x) { return 2e-7F * (1 + std::abs(x)); }
constexpr float far_away = std::numeric_limits<float>::infinity();

}  // namespace

Triangle_tree::Triangle_tree(const std::vector<Vec3>& positions,
                             const std::vector<Triangle>& triangles,
                             const std::vector<Index>& pieces)
    : positions_(positions), triangles_(triangles) {
  assert(pieces.empty() || pieces.size() == triangles.size());
  if (triangles.empty()) return;
  const auto middle = [&](std::size_t f) { return centroid(corners(static_cast<Index>(f))); };
  const Box box = core_box(triangles.size(), bounding_box(positions, triangles), middle);
  center_ = box.center();
  scale_ = box.longest_side() > 0 ? 1 / box.longest_side() : 1;
  order_ = morton_order(triangles.size(), box, middle);
  nodes_.reserve(triangles.size() / 6 + 1);
  add_roots(pieces);
  parallel_for(nodes_.size(), 1024, [&](std::size_t i) { bound_children(nodes_[i], true); });
  // Children come after their parents.
  for (std::size_t i = nodes_.size(); i-- > 0;) bound_children(nodes_[i], false);
  if (!boxes_overlap_much()) return;
  oriented_.resize(4 * nodes_.size());
  for (Index i = 0; i < size();)
    i = orient(root_of_face_.empty() ? 0 : root_of_face_[order_[i].item]).end;
}

void Triangle_tree::add_roots(const std::vector<Index>& pieces) {
  const auto count = static_cast<Index>(size());
  if (std::adjacent_find(pieces.begin(), pieces.end(), std::not_equal_to()) == pieces.end()) {
    add_node({0, count});
    return;
  }
  Large_vector<Morton_entry> spare;
  parallel_radix_sort<11, 3>(order_, spare,
                             [&](const Morton_entry& entry) { return pieces[entry.item]; });
  root_of_face_.resize(count);
  for (Index begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && pieces[order_[end].item] == pieces[order_[begin].item])
      root_of_face_[order_[end++].item] = static_cast<Index>(nodes_.size());
    add_node({begin, end});
  }
}

bool Triangle_tree::boxes_overlap_much() const {
  constexpr std::size_t probes = 16;
  // On an even mesh, a point lies in the boxes of one or two leaves.
  constexpr std::size_t most_leaves_at_a_point = 12;
  if (size() < probes * most_leaves_at_a_point) return false;
  std::size_t leaves = 0;
  std::vector<Index> pending;
  for (std::size_t probe = 0; probe < probes; ++probe) {
    const Index face = order_[(2 * probe + 1) * size() / (2 * probes)].item;
    const auto p = to_local(centroid(corners(face)));
    for (pending = {root_of_face_.empty() ? 0 : root_of_face_[face]}; !pending.empty();) {
      const Node& node = nodes_[pending.back()];
      pending.pop_back();
      for (std::size_t i = 0; i < 4; ++i) {
        bool holds = true;
        for (std::size_t d = 0; d < 3; ++d)
          holds &= node.low[d][i] <= p[d] && p[d] <= node.high[d][i];
        if (holds && node.count[i] == 0) pending.push_back(node.child[i]);
        leaves += holds && node.count[i] > 0 ? 1 : 0;
      }
    }
  }
  return leaves > probes * most_leaves_at_a_point;
}

/// Gives the node's children their oriented bounds, and returns its faces.
Triangle_tree::Range Triangle_tree::orient(Index index) {
  Range whole{no_index, 0};
  for (Index i = 0; i < 4; ++i) {
    const Node& node = nodes_[index];
    if (node.count[i] == 0 && node.child[i] == 0) continue;
    const Range range = node.count[i] > 0 ? Range{node.child[i], node.child[i] + node.count[i]}
                                          : orient(node.child[i]);
    const Index middle = order_[(range.begin + range.end) / 2].item;
    const auto shares = [&](Index v) {
      return std::all_of(
          order_.begin() + range.begin, order_.begin() + range.end, [&](const Morton_entry& entry) {
            return std::count(triangles_[entry.item].begin(), triangles_[entry.item].end(), v) > 0;
          });
    };
    const Triangle& t = triangles_[middle];
    const auto* const hub = std::find_if(t.begin(), t.end(), shares);
    // Two faces on an edge are no stack of them.
    const auto* const hinge =
        hub == t.end() || range.end - range.begin < 3
            ? t.end()
            : std::find_if(hub + 1, t.end(), [&](Index v) { return v != *hub && shares(v); });
    Oriented_bound& bound = oriented_[4 * index + i] = {
        t, corners(middle), hub == t.end() ? no_index : *hub, hinge == t.end() ? no_index : *hinge};
    for (Index j = range.begin; j < range.end; ++j)
      bound.add(triangles_[order_[j].item], corners(order_[j].item));
    whole = {std::min(whole.begin, range.begin), std::max(whole.end, range.end)};
  }
  return whole;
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
        node.low[d][i] = low[d] - padding_at(low[d]);
        node.high[d][i] = high[d] + padding_at(high[d]);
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

void Triangle_tree::enlarge(Index face, const Triangle& vertices, const Corners& triangle) {
  assert(root_of_face_.empty());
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
  const Box box = box_of(triangle);
  const auto low = to_local(box.low);
  const auto high = to_local(box.high);
  for (Index slot = slot_of_face_[face];; slot = slot_of_node_[slot / 4]) {
    Node& node = nodes_[slot / 4];
    for (std::size_t d = 0; d < 3; ++d) {
      node.low[d][slot % 4] = std::min(node.low[d][slot % 4], low[d] - padding_at(low[d]));
      node.high[d][slot % 4] = std::max(node.high[d][slot % 4], high[d] + padding_at(high[d]));
    }
    if (!oriented_.empty()) oriented_[slot].add(vertices, triangle);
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
void Triangle_tree::improve_oriented(const Vec3& p, const Node& node, const Accepts& accepts,
                                     Closest_point& best) const {
  const Oriented_bound* bounds = &oriented_[4 * static_cast<std::size_t>(&node - nodes_.data())];
  const auto local = to_local(p);
  std::array<std::pair<double, std::size_t>, 4> children;
  for (std::size_t i = 0; i < 4; ++i) {
    double to_box = 0;
    for (std::size_t d = 0; d < 3; ++d)
      to_box += square(std::max({node.low[d][i] - local[d], local[d] - node.high[d][i], 0.0F}));
    to_box /= 1.00001 * scale_ * scale_;
    children[i] = {
        to_box < best.squared_distance ? std::max(to_box, bounds[i].squared_distance(p)) : infinity,
        i};
  }
  std::sort(children.begin(), children.end());
  for (const auto& [distance, i] : children) {
    if (!(distance < best.squared_distance)) return;
    if (node.count[i] == 0) {
      improve_oriented(p, nodes_[node.child[i]], accepts, best);
    } else {
      improve_in_leaf(p, {node.child[i], node.child[i] + node.count[i]}, accepts, best);
    }
  }
}

template <class Accepts>
Closest_point Triangle_tree::improve(const Vec3& p, Index root, Closest_point best,
                                     const Accepts& accepts) const {
  if (!oriented_.empty()) {
    improve_oriented(p, nodes_[root], accepts, best);
    return best;
  }
  const auto local_reach = [&] {
    return static_cast<float>(std::min(best.squared_distance * scale_ * scale_ * 1.00001, 1e38));
  };
  struct Pending {
    float distance;
    Index child;
    Index count;
  };
  std::array<Pending, deepest_stack> stack;
  stack[0] = {0, root, 0};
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

Closest_point Triangle_tree::closest(const Vec3& p, Index hint, double enough) const {
  if (nodes_.empty()) return {};
  if (hint == no_index) hint = order_[0].item;
  const Projection first = project(p, corners(hint));
  if (first.squared_distance <= enough) return {hint, first.barycentric, first.squared_distance};
  return improve(p, root_of_face_.empty() ? 0 : root_of_face_[hint],
                 {hint, first.barycentric, first.squared_distance},
                 [hint](Index face) { return face != hint; });
}

Closest_point Triangle_tree::closest_if(const Vec3& p, double reach,
                                        const std::function<bool(Index)>& accepts) const {
  assert(root_of_face_.empty());
  return nodes_.empty() ? Closest_point{} : improve(p, 0, {no_index, {}, square(reach)}, accepts);
}

}  // namespace whittle::internal
