// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "geometry/triangle.h"
#include "whittle/surfaces.h"

namespace whittle::internal {

/// A plane, or a surface of revolution.
struct Primitive {
  Surface_kind kind = Surface_kind::free_form;
  /// That of a cone is not its apex, which may be far off, but on its axis near the faces.
  Vec3 origin{};
  Vec3 axis{};
  /// At the origin.
  double radius = 0;
  double minor_radius = 0;
  /// In radians; negative if the cone narrows along its axis.
  double slope = 0;

  bool is_curved() const { return kind != Surface_kind::plane && kind != Surface_kind::free_form; }
  /// A point's distance from the axis, and its height along it.
  Vec2 profile(const Vec3& p) const { return {length(radial(p)), dot(p - origin, axis)}; }
  Vec3 radial(const Vec3& p) const { return p - origin - dot(p - origin, axis) * axis; }

  struct Offset {
    /// Positive outside the convex side.
    double distance;
    Vec3 normal;
  };
  Offset offset(const Vec3& p) const;
  double distance(const Vec3& p) const { return std::abs(offset(p).distance); }
};

/// Some faces of a mesh, and their distinct vertices.
struct Fit_data {
  std::vector<Corners> faces;
  std::vector<Vec3> points;
};

/// A first guess from the faces' normals. With `around`, a torus or a cone takes the axis of that.
std::optional<Primitive> guess_primitive(Surface_kind kind, const Fit_data& data,
                                         const Primitive* around = nullptr);

/// Moves it to the least squared distance from the points, and returns the largest that is left.
double refine_primitive(Primitive& primitive, const std::vector<Vec3>& points);

/// The circle nearest to points of a plane, by its equation (Kasa 1976): its centre, and then its
/// radius.
Vec3 fit_circle(const std::vector<Vec2>& points);

}  // namespace whittle::internal
