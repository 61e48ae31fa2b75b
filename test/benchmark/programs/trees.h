// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/AABB_tree.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/version.h>
#if CGAL_VERSION_NR >= 1060000000
#include <CGAL/AABB_traits_3.h>
#include <CGAL/AABB_triangle_primitive_3.h>
#else
#include <CGAL/AABB_traits.h>
#include <CGAL/AABB_triangle_primitive.h>
#endif
#if EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <memory>

#include "geometry/triangle_tree.h"

// CGAL's tree and Embree's, behind the `closest` of Triangle_tree. Each starts from the hinted
// face as that does, and answers in double precision.
namespace whittle::internal {

inline Closest_point closest_on(const Indexed_mesh& mesh, Index face, const Vec3& p) {
  const Projection projection = project(p, corners_of(mesh.positions, mesh.triangles[face]));
  return {face, projection.barycentric, projection.squared_distance};
}

class Cgal_tree {
 public:
  explicit Cgal_tree(const Indexed_mesh& mesh) : mesh_(mesh) {
    triangles_.reserve(mesh.triangles.size());
    for (const auto& [a, b, c] : mesh.triangles)
      triangles_.emplace_back(point(mesh.positions[a]), point(mesh.positions[b]),
                              point(mesh.positions[c]));
    tree_.insert(triangles_.cbegin(), triangles_.cend());
    // The hints make its k-d tree of starting points needless.
    tree_.do_not_accelerate_distance_queries();
    tree_.build();
  }

  Closest_point closest(const Vec3& p, Index hint) const {
    const Vec3 start = point_at(corners_of(mesh_.positions, mesh_.triangles[hint]),
                                closest_on(mesh_, hint, p).barycentric);
    const auto [nearest, triangle] =
        tree_.closest_point_and_primitive(point(p), {point(start), triangles_.cbegin() + hint});
    return {static_cast<Index>(triangle - triangles_.cbegin()),
            {},
            CGAL::squared_distance(nearest, point(p))};
  }

 private:
  using Kernel = CGAL::Simple_cartesian<double>;
  using Iterator = std::vector<Kernel::Triangle_3>::const_iterator;
#if CGAL_VERSION_NR >= 1060000000
  using Traits = CGAL::AABB_traits_3<Kernel, CGAL::AABB_triangle_primitive_3<Kernel, Iterator>>;
#else
  using Traits = CGAL::AABB_traits<Kernel, CGAL::AABB_triangle_primitive<Kernel, Iterator>>;
#endif

  static Kernel::Point_3 point(const Vec3& p) { return {p[0], p[1], p[2]}; }

  const Indexed_mesh& mesh_;
  std::vector<Kernel::Triangle_3> triangles_;
  CGAL::AABB_tree<Traits> tree_;
};

/// Embree has no distance to a triangle of its own: it calls back for each face within a radius.
class Embree_tree {
 public:
  Embree_tree(const Indexed_mesh& mesh, RTCDevice device, RTCBuildQuality quality)
      : mesh_(mesh), scene_(rtcNewScene(device), rtcReleaseScene) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    auto* coordinate = static_cast<float*>(
        rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                3 * sizeof(float), mesh.positions.size()));
    for (const Vec3& p : mesh.positions)
      for (const double x : p) *coordinate++ = static_cast<float>(x);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                               mesh.triangles.data(), 0, sizeof(Triangle), mesh.triangles.size());
    rtcSetGeometryBuildQuality(geometry, quality);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene_.get(), geometry);
    rtcReleaseGeometry(geometry);
    rtcSetSceneBuildQuality(scene_.get(), quality);
    rtcCommitScene(scene_.get());
  }

  Closest_point closest(const Vec3& p, Index hint) const {
    Search search{mesh_, p, closest_on(mesh_, hint, p)};
    RTCPointQuery query{static_cast<float>(p[0]), static_cast<float>(p[1]),
                        static_cast<float>(p[2]), 0, radius(search.best)};
    RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(scene_.get(), &query, &context, visit, &search);
    return search.best;
  }

 private:
  struct Search {
    const Indexed_mesh& mesh;
    Vec3 p;
    Closest_point best;
  };

  static float radius(const Closest_point& found) {
    return static_cast<float>(std::sqrt(found.squared_distance));
  }

  /// Returns whether the radius shrank.
  static bool visit(RTCPointQueryFunctionArguments* arguments) {
    Search& search = *static_cast<Search*>(arguments->userPtr);
    if (arguments->primID == search.best.face) return false;
    const Closest_point found = closest_on(search.mesh, arguments->primID, search.p);
    if (found.squared_distance >= search.best.squared_distance) return false;
    search.best = found;
    arguments->query->radius = radius(found);
    return true;
  }

  const Indexed_mesh& mesh_;
  std::unique_ptr<RTCSceneTy, void (*)(RTCScene)> scene_;
};

}  // namespace whittle::internal
