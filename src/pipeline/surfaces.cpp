// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/surfaces.h"

#include "clustering/recognition.h"
#include "mesh/prepared_mesh.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle {
namespace {

using namespace internal;

Recognised_surface described(const Recognition::Surface& surface, const Wedge_mesh& mesh) {
  const Primitive& p = surface.primitive;
  Recognised_surface result{p.kind,         p.origin, p.axis,          p.radius,
                            p.minor_radius, 0,        surface.side < 0};
  if (p.kind == Surface_kind::sphere) result.axis = {};
  if (p.kind == Surface_kind::cone) {
    result.origin -= (p.radius / std::tan(p.slope)) * p.axis;
    result.axis = std::tan(p.slope) < 0 ? -p.axis : p.axis;
    result.radius = 0;
    result.half_angle = std::atan(std::abs(std::tan(p.slope))) / radians(1);
    result.concave = surface.side * std::cos(p.slope) < 0;
  }
  for (const Index f : surface.faces)
    result.area += area(corners_of(mesh.positions, mesh.triangles[f]));
  return result;
}

void find_kind(Recognised_curve& curve, const std::vector<Vec3>& points, double tolerance) {
  const auto all = [&](const auto& distance) {
    return std::all_of(points.begin(), points.end(),
                       [&](const Vec3& p) { return distance(p) <= tolerance; });
  };
  if (all([&](const Vec3& p) {
        return std::sqrt(squared_distance_to_segment(p, points.front(), points.back()));
      })) {
    curve.kind = Curve_kind::line;
    curve.origin = points.front();
    curve.axis = normalized(points.back() - points.front());
    return;
  }
  const Plane_frame frame(points[0], loop_normal(points, all_indices(points.size())));
  std::vector<Vec2> flat(points.size());
  std::transform(points.begin(), points.end(), flat.begin(), frame);
  const Vec3 circle = fit_circle(flat);
  const Primitive ring{Surface_kind::torus,
                       frame.origin + circle[0] * frame.x + circle[1] * frame.y, frame.normal,
                       circle[2]};
  if (points.size() < 4 || !all([&](const Vec3& p) { return ring.distance(p); })) return;
  curve.kind = Curve_kind::circle;
  curve.origin = ring.origin;
  curve.axis = ring.axis;
  curve.radius = ring.radius;
}

}  // namespace

const char* to_string(Surface_kind kind) {
  constexpr std::array names{"plane", "cylinder", "cone", "sphere", "torus", "free_form"};
  return names.at(static_cast<std::size_t>(kind));
}

const char* to_string(Curve_kind kind) {
  constexpr std::array names{"line", "circle", "free_form"};
  return names.at(static_cast<std::size_t>(kind));
}

Surface_segmentation recognise_surfaces(const Indexed_mesh& mesh) {
  validate(mesh);
  const Prepared_mesh prepared(mesh, {std::nullopt, false});
  const Wedge_mesh bare{prepared.mesh().positions, prepared.mesh().triangles, {}, {}, {}, {}};
  const Recognition found = recognise(prepared.mesh());
  Surface_segmentation result;
  for (const Recognition::Surface& surface : found.surfaces)
    result.surfaces.push_back(described(surface, bare));
  // A face that preparing removed, having no area or repeating another, counts to the first
  // surface.
  result.labels.resize(mesh.triangles.size());
  if (result.surfaces.empty() && !result.labels.empty()) result.surfaces.emplace_back();
  for (Index f = 0; f < bare.triangles.size(); ++f)
    result.labels[prepared.input_face(f)] = found.surface_of_face[f];

  std::vector<Index> input_vertex(bare.positions.size());
  for (auto v = static_cast<Index>(mesh.positions.size()); v-- > 0;)
    input_vertex[prepared.vertex_of(v)] = v;
  const Patch_surface surface(bare);
  const Patch_layout layout(surface, found.partition());
  for (const std::vector<Halfedge>& chain : layout.chains()) {
    std::vector<Index> vertices{surface.vertex(chain[0])};
    for (const Halfedge h : chain) vertices.push_back(surface.adjacency().target(h));
    const Halfedge middle = chain[chain.size() / 2];
    const Halfedge other = surface.adjacency().opposite(middle);
    Recognised_curve curve{
        Curve_kind::free_form,
        {found.surface_of_face[middle / 3],
         found.surface_of_face[(other == no_index ? middle : other) / 3]},
        select(input_vertex, vertices),
        other == no_index || found.is_sharp(bare, middle / 3, other / 3, surface.position(middle))};
    find_kind(curve, select(bare.positions, vertices), 10 * found.tolerance);
    result.curves.push_back(std::move(curve));
  }
  for (Index v = 0; v < input_vertex.size(); ++v) {
    if (layout.on_outline_vertex(v) && layout.ends_chain(v))
      result.corners.push_back(input_vertex[v]);
  }
  return result;
}

}  // namespace whittle
