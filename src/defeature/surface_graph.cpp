// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/surface_graph.h"

#include <map>

#include "support/parallel.h"

namespace whittle::internal {
namespace {
/// Known surfaces are tangent within 3 degrees, and facets within 20.
constexpr double tangent_sine = 0.05;
constexpr double smooth_facet_sine = 0.34;
}  // namespace

Surface_graph::Surface_graph(const Workpiece& piece) : piece_(piece), nodes_(piece.surfaces()) {
  const Patch_surface& surface = piece.surface();
  for (Index f = 0; f < surface.faces(); ++f) {
    if (piece.surface_at(f) != no_index) nodes_[piece.surface_at(f)].faces.push_back(f);
  }
  parallel_for(nodes_.size(), 64, [&](std::size_t s) {
    Node& node = nodes_[s];
    std::map<Index, Link> links;
    std::vector<Vec3> outline;
    for (const Index f : node.faces) {
      node.area += area(surface.corners(f));
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        const Index other =
            surface.across(h) == no_index ? no_index : piece.surface_at(surface.across(h) / 3);
        if (other == s) continue;
        outline.push_back(surface.position(h));
        node.perimeter += length(surface.position(Adjacency::next(h)) - surface.position(h));
        if (other != no_index) add_edge(h, links.try_emplace(other, Link{other}).first->second);
      }
    }
    node.diameter = std::max(diameter_of(outline), std::sqrt(node.area / pi));
    for (const auto& entry : links) node.links.push_back(entry.second);
  });
}

Vec3 Surface_graph::normal(Index face, const Vec3& p) const {
  const Recognition::Surface& own = piece_.recognised(piece_.surface_at(face));
  return own.is_known() ? own.normal(p) : unit_normal(piece_.surface(), face);
}

void Surface_graph::add_edge(Halfedge h, Link& link) const {
  const Patch_surface& surface = piece_.surface();
  const auto step_of = [&](Halfedge own) {
    return surface.position(Adjacency::next(own)) - surface.position(own);
  };
  const Vec3 step = step_of(h);
  const Vec3 middle = surface.position(h) + 0.5 * step;
  const Recognition::Surface& own = piece_.recognised(piece_.surface_at(h / 3));
  const Vec3 first = normal(h / 3, middle);
  const Vec3 second = normal(surface.across(h) / 3, middle);
  const double bend = dot(cross(first, second), normalized(step));
  const double limit =
      own.is_known() && piece_.recognised(link.other).is_known() ? tangent_sine : smooth_facet_sine;
  if (link.halfedge == no_index || length(step) > length(step_of(link.halfedge))) link.halfedge = h;
  if (std::abs(bend) > limit || dot(first, second) < 0) {
    (bend > 0 ? link.convex : link.concave) += length(step);
    return;
  }
  link.tangent += length(step);
  const Primitive& primitive = own.primitive;
  const Vec3 spine = primitive.kind == Surface_kind::torus
                         ? normalized(cross(primitive.axis, primitive.radial(middle)))
                         : primitive.axis;
  if (!own.is_known() || std::abs(dot(spine, normalized(step))) > 0.9) link.rolling += length(step);
}

std::vector<Index> Surface_graph::faces_of(const std::vector<Index>& surfaces) const {
  std::vector<Index> faces;
  for (const Index s : surfaces)
    faces.insert(faces.end(), nodes_[s].faces.begin(), nodes_[s].faces.end());
  return faces;
}

}  // namespace whittle::internal
