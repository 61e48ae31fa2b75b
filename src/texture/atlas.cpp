// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/atlas.h"

#include <fmt/core.h>
#include <stb/stb_rect_pack.h>

#include <map>

#include "clustering/patch_layout.h"
#include "geometry/self_intersections.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Texels between a chart and the edge of its box.
constexpr int margin = 2;
constexpr double chart_angle = 50;

struct Chart {
  std::size_t part;
  std::vector<Index> faces;
  /// Three a face, in world units, from the corner of the chart's box.
  std::vector<Vec2> points;
  Vec2 extent{};
};

/// Whether the faces, seen along the frame's normal, all face it and none hides another.
bool lies_flat(const Patch_surface& surface, const std::vector<Index>& faces,
               const Plane_frame& frame) {
  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
  std::map<Index, Index> number;
  for (const Index f : faces) {
    if (dot(area_normal(surface.corners(f)), frame.normal) < 0.3 * 2 * area(surface.corners(f)))
      return false;
    Triangle& t = triangles.emplace_back(surface.mesh().triangles[f]);
    for (Index& v : t) {
      const Vec2 p = frame(surface.mesh().positions[v]);
      v = number.try_emplace(v, static_cast<Index>(points.size())).first->second;
      if (v == points.size()) points.push_back({p[0], p[1], 0});
    }
  }
  return find_self_intersections(points, triangles).empty();
}

/// Turns the chart so that its box is small, and lies on its long side.
void straighten(Chart& chart) {
  const auto turned = [](const Vec2& p, double angle) {
    return Vec3{p[0] * std::cos(angle) - p[1] * std::sin(angle),
                p[0] * std::sin(angle) + p[1] * std::cos(angle), 0};
  };
  double best_angle = 0;
  Box best;
  for (int step = 0; step < 36; ++step) {
    Box box;
    for (const Vec2& p : chart.points) box.add(turned(p, step * pi / 36));
    if (!best.empty() && (box.size()[0] < box.size()[1] ||
                          (best.size()[0] >= best.size()[1] &&
                           box.size()[0] * box.size()[1] >= best.size()[0] * best.size()[1])))
      continue;
    best = box;
    best_angle = step * pi / 36;
  }
  for (Vec2& p : chart.points) {
    const Vec3 placed = turned(p, best_angle) - best.low;
    p = {placed[0], placed[1]};
  }
  chart.extent = {best.size()[0], best.size()[1]};
}

void add_charts(const Part& part, std::size_t index, std::vector<Chart>& charts) {
  Wedge_mesh mesh;
  mesh.positions = part.mesh.positions;
  const Welding welding = weld_vertices(part.mesh, 0.0);
  for (const Triangle& t : part.mesh.triangles) mesh.triangles.push_back(welding(t));
  const Patch_surface surface(mesh);
  Patch_layout layout(surface, grow_patches(surface, {std::cos(radians(chart_angle)), -1,
                                                      std::cos(radians(chart_angle + 15)), false}));
  for (Index patch = 0; patch < layout.size();) {
    Chart chart{index, layout.faces(patch), {}};
    const Plane_frame frame(surface.position(3 * chart.faces[0]),
                            layout.normal(patch) == Vec3{} ? Vec3{0, 0, 1} : layout.normal(patch));
    if (chart.faces.size() > 1 && !lies_flat(surface, chart.faces, frame)) {
      layout.split(patch);
      continue;
    }
    for (const Index f : chart.faces) {
      for (const Vec3& p : surface.corners(f))
        chart.points.push_back(frame(frame.origin + part.largest_scale() * (p - frame.origin)));
    }
    straighten(chart);
    charts.push_back(std::move(chart));
    ++patch;
  }
}

bool pack(const std::vector<Chart>& charts, double density, int size,
          std::vector<stbrp_rect>& boxes) {
  boxes.assign(charts.size(), {});
  const auto texels = [&](double extent) {
    return static_cast<stbrp_coord>(
        std::min<double>(std::ceil(density * extent) + 2 * margin, size + 1));
  };
  for (std::size_t i = 0; i < charts.size(); ++i) {
    boxes[i].w = texels(charts[i].extent[0]);
    boxes[i].h = texels(charts[i].extent[1]);
  }
  std::vector<stbrp_node> nodes(static_cast<std::size_t>(size));
  stbrp_context context;
  stbrp_init_target(&context, size, size, nodes.data(), size);
  return stbrp_pack_rects(&context, boxes.data(), static_cast<int>(boxes.size())) != 0;
}

}  // namespace

double lay_out_atlas(std::vector<Part>& parts, std::size_t size) {
  std::vector<Chart> charts;
  std::vector<std::vector<double>> values(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].placements.empty() || parts[i].mesh.triangles.empty()) continue;
    add_charts(parts[i], i, charts);
    values[i].resize(6 * parts[i].mesh.triangles.size());
  }
  const auto side = static_cast<double>(size);
  double area = 1e-300;
  for (const Chart& chart : charts) area += chart.extent[0] * chart.extent[1];
  std::vector<stbrp_rect> boxes;
  double fits = 0;
  double too_dense = side / std::sqrt(area);
  for (int step = 0; step < 9; ++step) {
    const double density = 0.5 * (fits + too_dense);
    (pack(charts, density, static_cast<int>(size), boxes) ? fits : too_dense) = density;
  }
  if (fits == 0)
    throw Option_error(
        fmt::format("{} charts do not fit a texture of {} texels a side; give a larger size",
                    charts.size(), size));
  pack(charts, fits, static_cast<int>(size), boxes);
  for (std::size_t c = 0; c < charts.size(); ++c) {
    for (std::size_t i = 0; i < charts[c].points.size(); ++i) {
      double* uv = &values[charts[c].part][6 * std::size_t{charts[c].faces[i / 3]} + 2 * (i % 3)];
      uv[0] = (boxes[c].x + margin + fits * charts[c].points[i][0]) / side;
      uv[1] = (boxes[c].y + margin + fits * charts[c].points[i][1]) / side;
    }
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!values[i].empty())
      add_corner_attribute(parts[i].mesh, {"texcoord", Attribute_kind::texcoord, 2, {}}, values[i]);
  }
  return fits;
}

void add_tangents(Indexed_mesh& mesh) {
  const Attribute& texcoords = *find_attribute(mesh.attributes, Attribute_kind::texcoord);
  const Attribute& normals = *find_attribute(mesh.attributes, Attribute_kind::normal);
  std::vector<Vec3> sums(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    const Vec3 along_u = texture_axes(
        corners_of(mesh.positions, t),
        {row_of(texcoords, t[0]), row_of(texcoords, t[1]), row_of(texcoords, t[2])})[0];
    for (const Index v : t) sums[v] += along_u;
  }
  Attribute tangents{"tangent", Attribute_kind::tangent, 4, {}};
  for (std::size_t v = 0; v < sums.size(); ++v) {
    const Vec3 n{row_of(normals, v)[0], row_of(normals, v)[1], row_of(normals, v)[2]};
    const Vec3 square_to_normal = normalized(cross(n, cross(sums[v], n)));
    const Vec3 tangent = square_to_normal != Vec3{} ? square_to_normal : Plane_frame({}, n).x;
    tangents.values.insert(tangents.values.end(), {tangent[0], tangent[1], tangent[2], 1});
  }
  mesh.attributes.push_back(std::move(tangents));
}

}  // namespace whittle::internal
