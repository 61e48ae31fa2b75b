// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/feasibility.h"

#include <algorithm>

namespace whittle::internal {
namespace {

/// The least cosines between a triangle and the mean normal of its region.
constexpr double least_region_cosine = 0.7;
constexpr double closing_cosine = 0.3;

}  // namespace

Feasibility::Feasibility(const Patch_surface& surface, const Cut_map& map,
                         const Tolerances& tolerances)
    : surface_(surface),
      map_(map),
      limits_(surface.mesh().positions.size(), infinity),
      met_(limits_.size()) {
  for (Halfedge h = 0; h < 3 * surface.faces(); ++h)
    limits_[surface.vertex(h)] = std::min(limits_[surface.vertex(h)], square(tolerances(h / 3)));
}

std::vector<Chord> Feasibility::cut(Halfedge corner, Index to, const Vec3& up) {
  return map_.trace(corner, to, up, [&](const Chord& chord) {
    const Halfedge h = Cut_map::halfedge_at(chord.face, chord.to);
    const Witness crossing{
        map_.point(chord.face, chord.to),
        std::min(limits_[surface_.vertex(h)], limits_[surface_.adjacency().target(h)])};
    const bool near =
        squared_distance_to_segment(crossing.point, surface_.position(corner),
                                    surface_.mesh().positions[to]) <= crossing.squared_tolerance;
    if (!near) witnesses.push_back(crossing);
    return near;
  });
}

bool Feasibility::is_straight(const Halfedge* first, const Halfedge* last) const {
  const Vec3& end = surface_.position(Adjacency::next(*(last - 1)));
  return std::all_of(first + 1, last, [&](Halfedge h) {
    return squared_distance_to_segment(surface_.position(h), surface_.position(*first), end) <=
           limits_[surface_.vertex(h)];
  });
}

bool Feasibility::covers(const std::array<Cut_side, 3>& sides, bool closes) {
  const Corners triangle =
      surface_.between({map_.corner(sides[0]), map_.corner(sides[1]), map_.corner(sides[2])});
  // The mean normal of a region follows from its outline.
  Vec3 normal{};
  for (const Cut_side side : sides) {
    for (const Chord& chord : map_.path(side))
      normal +=
          (side % 2 == 0 ? 1 : -1) * area_normal({triangle[0], map_.point(chord.face, chord.from),
                                                  map_.point(chord.face, chord.to)});
  }
  if (!(dot(normalized(normal), normalized(area_normal(triangle))) >
        (closes ? closing_cosine : least_region_cosine)))
    return false;

  ++tests_;
  long twice_euler_characteristic = 0;
  const auto visit = [&](const Cut_map::Fragment& fragment) {
    twice_euler_characteristic += 2;
    for (const auto& [stretch, side] : fragment.outline) {
      if (side == no_index) --twice_euler_characteristic;
      if (side != no_index && std::count(sides.begin(), sides.end(), side) == 0)
        return Cut_map::Flow::stop;
      const Index v = surface_.vertex(Cut_map::halfedge_at(fragment.face, stretch.from));
      if (!Cut_map::is_corner(stretch.from) || std::exchange(met_[v], tests_) == tests_ ||
          map_.is_end(v) || map_.is_passed(v))
        continue;
      twice_euler_characteristic += 2;
      const Vec3& p = surface_.mesh().positions[v];
      if (project(p, triangle).squared_distance <= limits_[v]) continue;
      witnesses.push_back({p, limits_[v]});
      return Cut_map::Flow::stop;
    }
    return Cut_map::Flow::spread;
  };
  return map_.flood(sides[0], visit) && twice_euler_characteristic == 2;
}

}  // namespace whittle::internal
