// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/charts.h"

#include "clustering/patch_layout.h"
#include "geometry/self_intersections.h"
#include "mesh/weld.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr double chart_angle = 50;

/// Whether the faces, seen along the frame's normal, all face it and none hides another.
bool lies_flat(const Patch_surface& surface, const std::vector<Index>& faces,
               const Plane_frame& frame) {
  for (const Index f : faces) {
    if (dot(area_normal(surface.corners(f)), frame.normal) < 0.3 * 2 * area(surface.corners(f)))
      return false;
  }
  std::vector<Triangle> triangles = select(surface.mesh().triangles, faces);
  std::vector<Vec3> points;
  for (const Index v : renumber_in_order(triangles)) {
    const Vec2 p = frame(surface.mesh().positions[v]);
    points.push_back({p[0], p[1], 0});
  }
  return find_self_intersections(points, triangles).empty();
}

/// Turns the chart so that its box is small, and lies on its long side.
void straighten(Chart& chart) {
  constexpr int steps = 18;
  const auto turned = [](const Vec2& p, const Vec2& way) {
    return Vec3{p[0] * way[0] - p[1] * way[1], p[0] * way[1] + p[1] * way[0], 0};
  };
  const auto box_along = [&](const Vec2& way) {
    Box box;
    for (const Vec2& p : chart.points) box.add(turned(p, way));
    return box;
  };
  std::pair<double, Vec2> best{infinity, {1, 0}};
  for (int step = 0; step < steps; ++step) {
    const Vec2 way{std::cos(step * pi / 2 / steps), std::sin(step * pi / 2 / steps)};
    const Vec3 size = box_along(way).size();
    if (size[0] * size[1] < best.first)
      best = {size[0] * size[1], size[0] < size[1] ? Vec2{-way[1], way[0]} : way};
  }
  const Box box = box_along(best.second);
  for (Vec2& p : chart.points) {
    const Vec3 placed = turned(p, best.second) - box.low;
    p = {placed[0], placed[1]};
  }
  chart.extent = {box.size()[0], box.size()[1]};
}

}  // namespace

std::vector<Chart> charts_of(const Part& part, std::size_t index, const std::vector<Index>& faces) {
  Wedge_mesh mesh;
  mesh.triangles = select(part.mesh.triangles, faces);
  mesh.positions =
      select(part.mesh.positions, renumber(mesh.triangles, part.mesh.positions.size()));
  const Welding welding = weld_vertices({mesh.positions, mesh.triangles}, 0.0);
  for (Triangle& t : mesh.triangles) t = welding(t);
  const Patch_surface surface(mesh);
  Patch_layout layout(surface, grow_patches(surface, {std::cos(radians(chart_angle)), -1,
                                                      std::cos(radians(chart_angle + 15)), false}));
  const double scale = part.largest_scale();
  std::vector<Chart> charts;
  for (Index patch = 0; patch < layout.size();) {
    const std::vector<Index> own = layout.faces(patch);
    const Plane_frame frame(surface.position(3 * own[0]),
                            layout.normal(patch) == Vec3{} ? Vec3{0, 0, 1} : layout.normal(patch));
    Chart chart{index, select(faces, own), {}};
    for (const Index f : own) {
      for (const Vec3& p : surface.corners(f))
        chart.points.push_back(frame(frame.origin + scale * (p - frame.origin)));
    }
    straighten(chart);
    if (own.size() > 1 && !lies_flat(surface, own, frame)) {
      layout.split(patch);
      continue;
    }
    charts.push_back(std::move(chart));
    ++patch;
  }
  return charts;
}

}  // namespace whittle::internal
