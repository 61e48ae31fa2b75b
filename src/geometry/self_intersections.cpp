// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/self_intersections.h"

#include <atomic>

#include "geometry/ear_clipping.h"
#include "geometry/predicates.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Whether, seen along an axis, an edge of `a` has all of `b` beyond it but the corners that they
/// share. That settles nearly every pair, and the coplanar ones without exact arithmetic.
bool separated_by_an_edge(const Corners& a, const Corners& b,
                          const std::array<bool, 3>& shared_in_b) {
  const Axis_projection project(area_normal(a));
  const std::array<Vec2, 3> p{project(a[0]), project(a[1]), project(a[2])};
  if (orientation(p[0], p[1], p[2]) <= 0) return false;
  for (std::size_t k = 0; k < 3; ++k) {
    bool beyond = true;
    for (std::size_t j = 0; j < 3 && beyond; ++j)
      beyond = shared_in_b[j] ? b[j] != a[previous_corner(k)]
                              : orientation(p[k], p[next_corner(k)], project(b[j])) < 0;
    if (beyond) return true;
  }
  return false;
}

unsigned overlap_without_branches(const Box& a, const Box& b) {
  unsigned overlaps = 1;
  for (std::size_t d = 0; d < 3; ++d)
    overlaps &=
        static_cast<unsigned>(a.low[d] <= b.high[d]) & static_cast<unsigned>(b.low[d] <= a.high[d]);
  return overlaps;
}

constexpr std::size_t faces_per_chunk = 512;
/// So many neighbouring faces share one search of the tree, unless that finds more than the second
/// number, as it does for long ones. That halves the time on a scan.
constexpr std::size_t faces_per_search = 16;
constexpr std::size_t most_found_for_all = 160;

/// Visits the pairs, with the number of a chunk that one thread has to itself, until `visit`
/// returns true.
template <class Visit>
bool visit_intersections(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
                         const std::vector<Index>* suspects, const Visit& visit) {
  const std::vector<Triangle> chosen =
      suspects != nullptr ? select(triangles, *suspects) : std::vector<Triangle>();
  const Triangle_tree tree(positions, suspects != nullptr ? chosen : triangles);
  std::vector<bool> in_tree(triangles.size(), suspects == nullptr);
  for (std::size_t i = 0; i < chosen.size(); ++i) in_tree[(*suspects)[i]] = true;
  const auto face_at = [&](std::size_t i) {
    return suspects != nullptr ? static_cast<Index>(i) : tree.face_in_order(i);
  };
  std::atomic<bool> stopped = false;
  const auto search = [&](std::size_t begin, std::size_t end) {
    Box around;
    for (std::size_t i = begin; i < end; ++i) {
      for (const Index v : triangles[face_at(i)]) around.add(positions[v]);
    }
    std::array<Box, most_found_for_all> boxes;
    std::array<Index, most_found_for_all> entries;
    std::size_t found = 0;
    const bool is_too_many = tree.any_near(around, [&](Index entry) {
      boxes[found] = box_of(tree.corners(entries[found] = entry));
      found += boxes[found].overlaps(around) ? 1 : 0;
      return found == most_found_for_all;
    });
    for (std::size_t i = begin; i < end; ++i) {
      const Index f = face_at(i);
      const Corners corners = corners_of(positions, triangles[f]);
      const Box box = box_of(corners);
      const auto stops = [&](Index entry) {
        const Index g = suspects != nullptr ? (*suspects)[entry] : entry;
        if (g <= f && in_tree[f]) return false;
        const Corners other = tree.corners(entry);
        return box.overlaps(box_of(other)) &&
               triangles_intersect(triangles[f], corners, triangles[g], other) &&
               visit(i / faces_per_chunk, f, g);
      };
      if (is_too_many && tree.any_near(triangles[f], corners, stops)) stopped = true;
      std::array<Index, most_found_for_all> near;
      std::size_t count = 0;
      for (std::size_t j = 0; j < found && !is_too_many; ++j) {
        near[count] = entries[j];
        count += overlap_without_branches(box, boxes[j]);
      }
      if (std::any_of(near.begin(), near.begin() + count, stops)) stopped = true;
    }
  };
  for_each_chunk(triangles.size(), faces_per_chunk, [&](std::size_t begin, std::size_t end) {
    for (; begin < end && !stopped; begin += faces_per_search)
      search(begin, std::min(end, begin + faces_per_search));
  });
  return stopped;
}

}  // namespace

bool triangles_intersect(const Triangle& a, const Corners& at_a, const Triangle& b,
                         const Corners& at_b) {
  std::array<bool, 3> in_a{};
  std::array<bool, 3> in_b{};
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      if (a[i] == b[j]) in_a[i] = in_b[j] = true;
    }
  }
  const auto shared = std::count(in_a.begin(), in_a.end(), true);
  if (shared == 3 || separated_by_an_edge(at_a, at_b, in_b) ||
      separated_by_an_edge(at_b, at_a, in_a) || is_flat(at_a) || is_flat(at_b))
    return false;
  if (shared == 0) return meet(at_a, at_b);
  // The one corner that is shared, or the one that is not.
  const auto i =
      static_cast<std::size_t>(std::find(in_a.begin(), in_a.end(), shared == 1) - in_a.begin());
  const auto j =
      static_cast<std::size_t>(std::find(in_b.begin(), in_b.end(), shared == 1) - in_b.begin());
  if (shared == 2)
    return folded_flat(at_a[next_corner(i)], at_a[previous_corner(i)], at_a[i], at_b[j]);
  return meet(at_a, at_b[next_corner(j)], at_b[previous_corner(j)]) ||
         meet(at_b, at_a[next_corner(i)], at_a[previous_corner(i)]);
}

bool nearly_folded(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  constexpr double least_tangent = 1.75e-3;
  const Vec3 first = cross(b - a, c - a);
  const Vec3 second = cross(b - a, d - a);
  const double product = dot(first, second);
  return product > 0 && squared_length(cross(first, second)) < square(least_tangent * product);
}

std::vector<Face_pair> find_self_intersections(const std::vector<Vec3>& positions,
                                               const std::vector<Triangle>& triangles,
                                               const std::vector<Index>* suspects) {
  std::vector<std::vector<Face_pair>> chunks(triangles.size() / faces_per_chunk + 1);
  visit_intersections(positions, triangles, suspects, [&](std::size_t chunk, Index f, Index g) {
    chunks[chunk].push_back({std::min(f, g), std::max(f, g)});
    return false;
  });
  std::vector<Face_pair> pairs;
  for (const auto& chunk : chunks) pairs.insert(pairs.end(), chunk.begin(), chunk.end());
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

std::optional<Face_pair> first_self_intersection(const std::vector<Vec3>& positions,
                                                 const std::vector<Triangle>& triangles) {
  if (!intersects_itself(positions, triangles)) return std::nullopt;
  std::optional<Face_pair> first;
  with_thread_limit(1, [&] {
    visit_intersections(positions, triangles, nullptr,
                        [&](std::size_t /*chunk*/, Index f, Index g) {
                          first = first.value_or(Face_pair{f, g});
                          return true;
                        });
  });
  return first;
}

bool intersects_itself(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles) {
  return visit_intersections(positions, triangles, nullptr,
                             [](std::size_t /*chunk*/, Index /*f*/, Index /*g*/) { return true; });
}

}  // namespace whittle::internal
