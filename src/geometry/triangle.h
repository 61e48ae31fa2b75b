// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/vec3.h"

namespace whittle::internal {

using Corners = std::array<Vec3, 3>;

inline std::size_t next_corner(std::size_t k) { return k == 2 ? 0 : k + 1; }
inline std::size_t previous_corner(std::size_t k) { return k == 0 ? 2 : k - 1; }

inline bool repeats_a_vertex(const Triangle& t) {
  return t[0] == t[1] || t[1] == t[2] || t[2] == t[0];
}

inline Corners corners_of(const std::vector<Vec3>& positions, const Triangle& t) {
  return {positions[t[0]], positions[t[1]], positions[t[2]]};
}

/// The normal, as long as twice the area.
inline Vec3 area_normal(const Corners& t) { return cross(t[1] - t[0], t[2] - t[0]); }
inline double area(const Corners& t) { return 0.5 * length(area_normal(t)); }

inline Vec3 centroid(const Corners& t) {
  return t[0] + (1.0 / 3) * ((t[1] - t[0]) + (t[2] - t[0]));
}

inline double longest_side(const Corners& t) {
  return std::sqrt(std::max(
      {squared_length(t[1] - t[0]), squared_length(t[2] - t[1]), squared_length(t[0] - t[2])}));
}

/// The height over the longest side, as a share of that side.
inline double roundness(const Corners& t) {
  const double side = longest_side(t);
  return side > 0 ? 2 * area(t) / square(side) : 0;
}

/// In radians. A face with a side of no length has zeros.
inline Vec3 angles_of(const Corners& t) {
  Vec3 angles{};
  for (std::size_t k = 0; k < 3; ++k)
    angles[k] =
        std::atan2(2 * area(t), dot(t[next_corner(k)] - t[k], t[previous_corner(k)] - t[k]));
  return angles;
}

inline double squared_distance_to_segment(const Vec3& p, const Vec3& a, const Vec3& b) {
  const double size = squared_length(b - a);
  return squared_length(p - a -
                        (size > 0 ? std::clamp(dot(p - a, b - a) / size, 0.0, 1.0) : 0) * (b - a));
}

inline Vec3 point_at(const Corners& t, const Vec3& barycentric) {
  return t[0] + barycentric[1] * (t[1] - t[0]) + barycentric[2] * (t[2] - t[0]);
}

/// Maps the unit square onto barycentric coordinates, evenly by area.
inline Vec3 barycentric_from_square(double u, double v) {
  const double root = std::sqrt(u);
  return {1 - root, root * (1 - v), root * v};
}

/// The unit directions along a triangle in which u and v grow, given the (u, v) of its corners.
inline std::array<Vec3, 2> texture_axes(const Corners& t, const std::array<const double*, 3>& uv) {
  const double sign = signed_area(uv[0], uv[1], uv[2]) < 0 ? -1 : 1;
  return {normalized(sign * ((uv[2][1] - uv[0][1]) * (t[1] - t[0]) -
                             (uv[1][1] - uv[0][1]) * (t[2] - t[0]))),
          normalized(sign * ((uv[1][0] - uv[0][0]) * (t[2] - t[0]) -
                             (uv[2][0] - uv[0][0]) * (t[1] - t[0])))};
}

struct Projection {
  Vec3 barycentric;
  double squared_distance;
};

/// The point of `t` that is closest to `p`. The triangle may be degenerate.
inline Projection project(const Vec3& p, const Corners& t) {
  const Vec3 u = t[1] - t[0];
  const Vec3 v = t[2] - t[0];
  const Vec3 w = p - t[0];
  const Vec3 n = cross(u, v);
  const double nn = dot(n, n);
  const Vec3 m = cross(n, w);
  const Vec3 scaled{nn - dot(m, v) + dot(m, u), dot(m, v), -dot(m, u)};
  if (nn > 0 && scaled[0] >= 0 && scaled[1] >= 0 && scaled[2] >= 0) {
    const double inverse = 1 / nn;
    return {inverse * scaled, square(dot(n, w)) * inverse};
  }
  Projection best{{1, 0, 0}, infinity};
  for (std::size_t k = 0; k < 3; ++k) {
    // Only a side that has the point beyond it can be the closest.
    if (scaled[k] > 0) continue;
    const std::size_t from = next_corner(k);
    const std::size_t to = previous_corner(k);
    const Vec3 side = t[to] - t[from];
    const Vec3 offset = p - t[from];
    const double size = dot(side, side);
    const double along = size > 0 ? std::clamp(dot(offset, side) / size, 0.0, 1.0) : 0;
    const double distance = squared_length(offset - along * side);
    if (distance < best.squared_distance) {
      best = {{}, distance};
      best.barycentric[from] = 1 - along;
      best.barycentric[to] = along;
    }
  }
  return best;
}

/// A point's projection on the nearest of a few triangles.
struct Assignment : Projection {
  std::size_t triangle;
};

/// Assigns `p` to the nearest of `triangles`, and to the first of several that are as near.
template <class Triangles>
Assignment assign_to_nearest(const Vec3& p, const Triangles& triangles) {
  assert(!triangles.empty());
  Assignment best{{{1, 0, 0}, infinity}, 0};
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    const Projection found = project(p, triangles[i]);
    if (found.squared_distance < best.squared_distance) best = {found, i};
  }
  return best;
}

inline Box box_of(const Corners& t) {
  Box box;
  for (const Vec3& p : t) box.add(p);
  return box;
}

/// From the box around the triangle.
inline double squared_distance_to_box(const Vec3& p, const Corners& t) {
  double sum = 0;
  for (std::size_t d = 0; d < 3; ++d) {
    const double low = std::min(std::min(t[0][d], t[1][d]), t[2][d]);
    const double high = std::max(std::max(t[0][d], t[1][d]), t[2][d]);
    sum += square(p[d] - std::min(std::max(p[d], low), high));
  }
  return sum;
}

Box bounding_box(const std::vector<Vec3>& positions);
/// The box around the vertices that `triangles` use.
Box bounding_box(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles);

/// The sine of a face's least angle.
inline double least_sine(const Corners& t) {
  const Vec3 sides{squared_length(t[1] - t[0]), squared_length(t[2] - t[1]),
                   squared_length(t[0] - t[2])};
  const double product = std::max({sides[0] * sides[1], sides[1] * sides[2], sides[2] * sides[0]});
  return product > 0 ? std::sqrt(squared_length(area_normal(t)) / product) : 0;
}

}  // namespace whittle::internal
