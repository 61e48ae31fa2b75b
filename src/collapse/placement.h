// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/metric.h"

namespace whittle::internal {

/// How many times more a constraint counts than the error, in choosing a position.
constexpr double stiffness = 1e6;

/// A position, measured from an edge's first end, and the error there.
struct Placement {
  Vec3 offset;
  double cost;
};

inline Placement placed_at(const Edge_quadric& q, const Vec3& offset) {
  return {offset, std::max(q.error(offset), 0.0) + tie_break(q)};
}

/// No vertex flies off: its squared distance from the edge's middle is at most four times the
/// edge's squared length plus the area of its faces.
inline bool is_near_its_edge(const Edge_quadric& q, const Vec3& offset) {
  constexpr double farthest = 4;
  return squared_length(offset - 0.5 * q.edge) <= farthest * (squared_length(q.edge) + q.area);
}

/// The position of least error.
inline Placement best_placement(const Edge_quadric& q, bool preserve_volume) {
  const Vec3 middle = 0.5 * q.edge;
  // An end that is free of error is kept bit for bit, so corners and creases stay exact.
  const double at_a = q.error.c;
  const double at_b = q.error(q.edge);
  const double negligible = tie_break(q);
  if (at_a <= negligible || at_b <= negligible) {
    return {at_b > negligible ? Vec3{} : at_a > negligible ? q.edge : middle, negligible};
  }
  // A weak pull toward the middle settles the directions that the quadric leaves free.
  constexpr double pull = 1e-5;
  // Where the normals nearly cancel, keeping the volume would throw the vertex far away.
  constexpr double least_net_normal = 0.1;
  const bool constrained =
      preserve_volume && squared_length(q.volume.normal) > square(least_net_normal * q.area);
  // A border decides where its vertices go, or colours would pull it out of line. Only the
  // position is chosen so stiffly: the cost is not, which would spend too many faces on borders.

  Quadric goal = q.error;
  if (q.outline != nullptr) goal.add(*q.outline, stiffness);
  const std::optional<Vec3> best =
      minimize(goal, middle, pull * q.area, constrained ? &q.volume : nullptr);
  return placed_at(q, best.value_or(middle));
}

}  // namespace whittle::internal
