// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/normals.h"

#include "mesh/attribute_table.h"
#include "mesh/fans.h"
#include "mesh/mesh_edits.h"
#include "mesh/weld.h"
#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

Vec3 normal_at(const Attribute& normals, Index w) {
  return {row_of(normals, w)[0], row_of(normals, w)[1], row_of(normals, w)[2]};
}

std::size_t position_of_normals(const std::vector<Attribute>& attributes) {
  const Attribute* normals = find_attribute(attributes, Attribute_kind::normal);
  return normals == nullptr ? attributes.size()
                            : static_cast<std::size_t>(normals - attributes.data());
}

}  // namespace

void compute_normals(Indexed_mesh& mesh, double crease_angle) {
  const Welding welding = weld_vertices(mesh, 0.0);
  std::vector<Triangle> triangles;
  std::vector<Vec3> face_normals;
  for (const Triangle& t : mesh.triangles) {
    triangles.push_back(welding(t));
    face_normals.push_back(normalized(area_normal(corners_of(mesh.positions, t))));
  }
  const Adjacency adjacency(triangles, mesh.positions.size());
  const std::vector<Halfedge> fans = fans_of(adjacency, [&](Halfedge h, Halfedge other) {
    return Oriented_edges{adjacency}(h, other) &&
           dot(face_normals[Adjacency::face(h)], face_normals[Adjacency::face(other)]) >=
               std::cos(crease_angle);
  });
  std::vector<Vec3> sums(adjacency.halfedges());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Vec3 u = mesh.positions[adjacency.target(h)] - mesh.positions[adjacency.source(h)];
    const Vec3 v = mesh.positions[adjacency.apex(h)] - mesh.positions[adjacency.source(h)];
    sums[fans[h]] += std::atan2(length(cross(u, v)), dot(u, v)) * face_normals[Adjacency::face(h)];
  }
  std::vector<double> values;
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Vec3& sum = sums[fans[h]];
    const Vec3 n = sum == Vec3{} ? Vec3{0, 0, 1} : normalized(sum);
    values.insert(values.end(), n.begin(), n.end());
  }
  const std::size_t old = position_of_normals(mesh.attributes);
  if (old < mesh.attributes.size())
    mesh.attributes.erase(mesh.attributes.begin() + static_cast<std::ptrdiff_t>(old));
  add_corner_attribute(mesh, {"normal", Attribute_kind::normal, 3, {}}, values);
}

void clear_facet_normals(Wedge_mesh& mesh) {
  const std::size_t position = position_of_normals(mesh.attributes);
  if (position == mesh.attributes.size()) return;
  Attribute& normals = mesh.attributes[position];
  std::vector<bool> shaded(row_count(normals));
  for (std::size_t f = 0; f < mesh.wedges.size(); ++f) {
    const Triangle& w = mesh.wedges[f];
    const Vec3 n = normal_at(normals, w[0]);
    const bool constant = squared_length(normal_at(normals, w[1]) - n) +
                              squared_length(normal_at(normals, w[2]) - n) <
                          1e-10;
    // The triangles of a warped polygon share its normal; one that was set on purpose lies further
    // off.
    const auto is_on_purpose = [&] {
      const Vec3 geometric = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[f])));
      return geometric != Vec3{} && dot(geometric, normalized(n)) < 0.95;
    };
    if (!constant || is_on_purpose()) shaded[w[0]] = shaded[w[1]] = shaded[w[2]] = true;
  }
  if (std::all_of(mesh.wedges.begin(), mesh.wedges.end(),
                  [&](const Triangle& w) { return shaded[w[0]] || shaded[w[1]] || shaded[w[2]]; }))
    return;
  Disjoint_sets regions(row_count(normals));
  std::vector<Index> last_at_vertex(mesh.positions.size(), no_index);
  for (std::size_t f = 0; f < mesh.wedges.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Index w = mesh.wedges[f][k];
      regions.unite(w, mesh.wedges[f][0]);
      // A seam in another attribute does not end a region.
      Index& last = last_at_vertex[mesh.triangles[f][k]];
      if (last != no_index && normal_at(normals, last) == normal_at(normals, w))
        regions.unite(w, last);
      last = w;
    }
  }
  for (Index w = 0; w < shaded.size(); ++w) {
    if (shaded[w]) shaded[regions.find(w)] = true;
  }
  bool cleared = false;
  for (Index w = 0; w < shaded.size(); ++w) {
    if (shaded[regions.find(w)]) continue;
    std::fill_n(&normals.values[3 * std::size_t{w}], 3, 0.0);
    cleared = true;
  }
  if (cleared) merge_equal_wedges(mesh);
}

std::vector<Index> fill_facet_normals(Indexed_mesh& mesh) {
  const std::size_t position = position_of_normals(mesh.attributes);
  if (position == mesh.attributes.size()) return {};
  std::vector<std::uint64_t> keys(3 * mesh.triangles.size());
  for (std::size_t corner = 0; corner < keys.size(); ++corner)
    keys[corner] =
        normal_at(mesh.attributes[position], mesh.triangles[corner / 3][corner % 3]) == Vec3{}
            ? corner + 1
            : 0;
  if (std::count(keys.begin(), keys.end(), 0) == static_cast<std::ptrdiff_t>(keys.size()))
    return {};
  const std::vector<Triangle> before = mesh.triangles;
  const std::vector<Index> corner_of = split_vertices(mesh, keys);
  std::vector<Index> sources = all_indices(corner_of.size());
  for (std::size_t v = 0; v < corner_of.size(); ++v) {
    const Index corner = corner_of[v];
    if (corner == no_index || keys[corner] == 0) continue;
    sources[v] = before[corner / 3][corner % 3];
    const Vec3 n = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[corner / 3])));
    std::copy(n.begin(), n.end(), &mesh.attributes[position].values[3 * v]);
  }
  return sources;
}

void fill_facet_normals(Wedge_mesh& mesh) {
  const std::size_t position = position_of_normals(mesh.attributes);
  if (position == mesh.attributes.size()) return;
  const std::size_t old_count = row_count(mesh.attributes[position]);
  std::vector<Index> rows = all_indices(old_count);
  std::vector<double> added;
  for (std::size_t f = 0; f < mesh.wedges.size(); ++f) {
    for (Index& w : mesh.wedges[f]) {
      if (normal_at(mesh.attributes[position], w) != Vec3{}) continue;
      const Vec3 n = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[f])));
      added.insert(added.end(), {n[0], n[1], n == Vec3{} ? 1 : n[2]});
      rows.push_back(w);
      w = static_cast<Index>(rows.size() - 1);
    }
  }
  if (added.empty()) return;
  mesh.attributes = select_rows(mesh.attributes, rows);
  std::copy(added.begin(), added.end(), &mesh.attributes[position].values[3 * old_count]);
  merge_equal_wedges(mesh);
}

}  // namespace whittle::internal
