// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/rims.h"

#include "clustering/patch_layout.h"
#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Faces that meet at more than 35 degrees make a sharp edge. The paper's 45 is the usual chamfer.
constexpr double sharp_cosine = 0.82;

Partition smooth_regions(const Patch_surface& surface, double tolerance) {
  const auto is_sliver = [&](Index f) {
    return 2 * area(surface.corners(f)) <= tolerance * longest_side(surface.corners(f));
  };
  Disjoint_sets sets(surface.faces());
  for (Halfedge h = 0; h < 3 * surface.faces(); ++h) {
    const Halfedge other = surface.across(h);
    if (other == no_index) continue;
    // A sliver has no normal, and would join both sides of a sharp edge; it goes with its longest
    // halfedge.
    const bool joins = is_sliver(h / 3) ? length(surface.position(h) - surface.position(other)) >=
                                              longest_side(surface.corners(h / 3))
                                        : !is_sliver(other / 3) &&
                                              dot(unit_normal(surface, h / 3),
                                                  unit_normal(surface, other / 3)) > sharp_cosine;
    if (joins) sets.unite(h / 3, other / 3);
  }
  Partition partition{sets.numbered(), {}};
  partition.normals.resize(
      *std::max_element(partition.patch_of_face.begin(), partition.patch_of_face.end()) + 1);
  return partition;
}

/// Means along a ring, by length.
struct Flanks {
  /// How far each halfedge's normal points against the ring's.
  double flat_alignment = 0;
  double wall_alignment = 0;
  /// How steeply the wall rises from the flat side.
  double rise = 0;
};

Flanks flanks_of(const Patch_surface& surface, const Ring& ring) {
  Flanks sum;
  double total = 0;
  for (const Halfedge h : ring.halfedges) {
    const Halfedge other = surface.across(h);
    const Vec3 along = surface.position(other) - surface.position(h);
    const Vec3 flat = unit_normal(surface, h / 3);
    const Vec3 wall = unit_normal(surface, other / 3);
    sum.flat_alignment -= length(along) * dot(flat, ring.normal);
    sum.wall_alignment -= length(along) * dot(wall, ring.normal);
    sum.rise += dot(cross(along, wall), flat);
    total += length(along);
  }
  return {sum.flat_alignment / total, sum.wall_alignment / total, sum.rise / total};
}

}  // namespace

double diameter_of(const std::vector<Vec3>& points) {
  const auto farthest_from = [&](const Vec3& p) {
    return *std::max_element(points.begin(), points.end(), [&](const Vec3& a, const Vec3& b) {
      return squared_length(a - p) < squared_length(b - p);
    });
  };
  double most = 0;
  for (std::size_t i = 0; i < points.size(); i += points.size() / 64 + 1) {
    const Vec3 far = farthest_from(points[i]);
    most = std::max(most, length((points.size() < 64 ? points[i] : farthest_from(far)) - far));
  }
  return most;
}

Ring::Ring(const Patch_surface& surface, Loop loop) : halfedges(std::move(loop)) {
  std::vector<Vec3> points;
  for (const Halfedge h : halfedges) points.push_back(surface.position(h));
  double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3& next = points[(i + 1) % points.size()];
    center += length(next - points[i]) * (points[i] - points[0] + 0.5 * (next - points[i]));
    total += length(next - points[i]);
  }
  center = points[0] + (total > 0 ? 1 / total : 0) * center;
  normal = normalized(loop_normal(points, all_indices(points.size())));
  diameter = diameter_of(points);
}

std::vector<Rim> find_rims(const Patch_surface& surface, double planar_tolerance) {
  std::vector<Rim> rims;
  std::vector<bool> taken(surface.mesh().positions.size());
  for (const bool planar : {true, false}) {
    const Patch_layout layout(surface, planar ? planar_patches(surface, planar_tolerance)
                                              : smooth_regions(surface, planar_tolerance));
    for (Index patch = 0; patch < layout.size(); ++patch) {
      if (planar && layout.loops(patch).size() < 2) continue;
      for (const Loop& loop : layout.loops(patch)) {
        if (std::any_of(loop.begin(), loop.end(), [&](Halfedge h) {
              return surface.across(h) == no_index || taken[surface.vertex(h)];
            }))
          continue;
        Ring ring(surface, loop);
        const Flanks flanks = flanks_of(surface, ring);
        // The end face of a chamfered shaft also lies in an inner loop, but has no wall.
        if (planar ? !(dot(ring.normal, layout.normal(patch)) < 0)
                   : !(flanks.flat_alignment > 0.5 && std::abs(flanks.wall_alignment) < 0.8))
          continue;
        for (const Halfedge h : loop) taken[surface.vertex(h)] = true;
        rims.push_back({std::move(ring), flanks.rise < 0});
      }
    }
  }
  return rims;
}

std::vector<Ring> find_borders(const Patch_surface& surface) {
  const Adjacency& adjacency = surface.adjacency();
  std::vector<Ring> borders;
  std::vector<bool> seen(adjacency.halfedges());
  std::vector<std::size_t> place(surface.mesh().positions.size());
  for (Halfedge first = 0; first < seen.size(); ++first) {
    Loop loop;
    Halfedge h = first;
    while (adjacency.is_border(h) && !seen[h]) {
      seen[h] = true;
      place[adjacency.source(h)] = loop.size();
      loop.push_back(h);
      // Two gaps that touch at a vertex are two loops.
      if (const std::size_t start = place[adjacency.target(h)];
          start < loop.size() && adjacency.source(loop[start]) == adjacency.target(h)) {
        borders.emplace_back(surface,
                             Loop(loop.begin() + static_cast<std::ptrdiff_t>(start), loop.end()));
        loop.resize(start);
      }
      h = Adjacency::next(h);
      while (adjacency.opposite(h) != no_index) h = Adjacency::next(adjacency.opposite(h));
    }
  }
  return borders;
}

}  // namespace whittle::internal
