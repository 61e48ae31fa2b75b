// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/vertex_sharing.h"

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Bounds the search at a vertex with very many copies.
constexpr std::size_t most_compared_copies = 32;

/// The normals of one flat facet differ by no more than this.
constexpr double facet_noise = 1e-4;

bool is_shaded_flat(const Indexed_mesh& mesh, const Attribute& normals, const Triangle& t) {
  // Rounding the positions to a grid tilts a face a little.
  constexpr double least_cosine = 0.999;
  const auto at = [&](std::size_t k) {
    const double* n = row_of(normals, t[k]);
    return Vec3{n[0], n[1], n[2]};
  };
  return at(0) == at(1) && at(0) == at(2) &&
         dot(at(0), normalized(area_normal(corners_of(mesh.positions, t)))) > least_cosine;
}

double allowed_difference(Attribute_kind kind, double near_direction) {
  switch (kind) {
    case Attribute_kind::normal:
    case Attribute_kind::tangent:
      return near_direction;
    case Attribute_kind::color:
      return 1.0 / 512;
    case Attribute_kind::texcoord:
      return 1e-5;
    default:
      return 0;
  }
}

bool barely_differ(const std::vector<Attribute>& attributes, Index a, Index b,
                   double near_direction) {
  return std::all_of(attributes.begin(), attributes.end(), [&](const Attribute& attribute) {
    double sum = 0;
    for (std::size_t j = 0; j < attribute.width; ++j)
      sum += square(row_of(attribute, a)[j] - row_of(attribute, b)[j]);
    return sum <= square(allowed_difference(attribute.kind, near_direction));
  });
}

}  // namespace

void share_near_copies(Indexed_mesh& mesh, double near_direction) {
  if (mesh.attributes.empty()) return;
  const Welding welding = weld_vertices(mesh, 0.0);
  std::vector<double> areas(mesh.positions.size());
  std::vector<Index> groups(areas.size());
  std::vector<bool> is_of_facet(areas.size());
  const Attribute* normals = find_attribute(mesh.attributes, Attribute_kind::normal);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const bool is_facet = normals != nullptr && is_shaded_flat(mesh, *normals, mesh.triangles[f]);
    for (const Index v : mesh.triangles[f]) {
      is_of_facet[v] = is_of_facet[v] || is_facet;
      areas[v] += area(corners_of(mesh.positions, mesh.triangles[f]));
      groups[v] = mesh.face_groups.empty() ? 0 : mesh.face_groups[f];
    }
  }
  std::vector<Index> order = all_indices(areas.size());
  const auto place = [&](Index v) { return std::pair(welding(v), groups[v]); };
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::pair(place(a), -areas[a]) < std::pair(place(b), -areas[b]);
  });
  std::vector<Index> leader(areas.size());
  std::vector<Index> leaders;
  for (const Index v : order) {
    if (!leaders.empty() && place(leaders[0]) != place(v)) leaders.clear();
    const auto near = std::find_if(leaders.begin(), leaders.end(), [&](Index other) {
      return barely_differ(mesh.attributes, v, other,
                           is_of_facet[v] || is_of_facet[other] ? facet_noise : near_direction);
    });
    leader[v] = near == leaders.end() ? v : *near;
    if (leader[v] == v && leaders.size() < most_compared_copies) leaders.push_back(v);
  }
  merge_vertices(mesh, leader);
}

}  // namespace whittle::internal
