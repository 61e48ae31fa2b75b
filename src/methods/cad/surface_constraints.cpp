// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/cad/surface_constraints.h"

#include <bitset>
#include <map>

#include "mesh/attribute_table.h"
#include "mesh/constraints.h"

namespace whittle::internal {
namespace {

/// A cylinder with faces in this many of its twelve sectors is a bore or a shaft, even if a slot
/// opens it.
constexpr std::size_t sectors = 12;
constexpr std::size_t least_sectors_of_a_bore = 11;
/// Of the diagonal.
constexpr double wide_facet_share = 0.015;
/// An outline has a corner where it turns by over 25 degrees.
constexpr double corner_cosine = 0.906;
/// A face that lies across its surface's normal, as at the tip of a cone, has its own.
constexpr double least_normal_cosine = 0.5;

bool is_bore(const Wedge_mesh& mesh, const Recognition::Surface& surface) {
  if (surface.primitive.kind != Surface_kind::cylinder) return false;
  const Plane_frame frame(surface.primitive.origin, surface.primitive.axis);
  std::bitset<sectors> seen;
  for (const Index f : surface.faces) {
    const Vec2 p = frame(centroid(corners_of(mesh.positions, mesh.triangles[f])));
    seen.set(static_cast<std::size_t>(sectors * (std::atan2(p[1], p[0]) / (2 * pi) + 1)) % sectors);
  }
  return seen.count() >= least_sectors_of_a_bore;
}

/// The facets so wide that they are flat faces of the part, whatever surface they were made for.
std::vector<bool> wide_facets(const Wedge_mesh& mesh, const Recognition& recognition) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  const std::vector<Index>& facet_of = recognition.facet_of_face;
  std::vector<double> areas(facet_of.size());
  std::vector<double> perimeters(facet_of.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    if (h % 3 == 0)
      areas[facet_of[h / 3]] += area(corners_of(mesh.positions, mesh.triangles[h / 3]));
    if (adjacency.is_border(h) || facet_of[adjacency.around(h) / 3] != facet_of[h / 3])
      perimeters[facet_of[h / 3]] +=
          length(mesh.positions[adjacency.target(h)] - mesh.positions[adjacency.source(h)]);
  }
  const double width = wide_facet_share * bounding_box(mesh.positions, mesh.triangles).diagonal();
  std::vector<bool> is_wide(facet_of.size());
  for (Index f = 0; f < facet_of.size(); ++f)
    is_wide[facet_of[f]] = recognition.at(f).primitive.kind != Surface_kind::plane &&
                           2 * areas[facet_of[f]] > width * perimeters[facet_of[f]];
  return is_wide;
}

}  // namespace

void constrain_to_surfaces(const Wedge_mesh& input, const Recognition& recognition, Bores bores,
                           Prism_mesh& prisms) {
  Wedge_mesh& mesh = prisms.reduced.mesh;
  const std::vector<Index>& source = prisms.reduced.source_face;
  std::vector<bool> is_held;
  for (const Recognition::Surface& surface : recognition.surfaces)
    is_held.push_back(bores == Bores::held && is_bore(input, surface));
  const std::vector<bool> is_wide = wide_facets(input, recognition);
  const auto is_plane = [&](Index f) {
    return recognition.at(source[f]).primitive.kind == Surface_kind::plane ||
           is_wide[recognition.facet_of_face[source[f]]];
  };
  const auto is_fixed = [&](Index f) {
    return prisms.side_of_face[f] != no_index || is_held[recognition.surface_of_face[source[f]]];
  };
  const auto is_feature = [&](Index f, Index g, const Vec3& p) {
    if (mesh.face_groups[f] != mesh.face_groups[g]) return true;
    if (prisms.side_of_face[f] != no_index || prisms.side_of_face[g] != no_index)
      return prisms.side_of_face[f] != prisms.side_of_face[g];
    const bool is_one_surface =
        recognition.surface_of_face[source[f]] == recognition.surface_of_face[source[g]];
    if (is_fixed(f) || is_fixed(g) || is_wide[recognition.facet_of_face[source[f]]] ||
        is_wide[recognition.facet_of_face[source[g]]])
      return recognition.facet_of_face[source[f]] != recognition.facet_of_face[source[g]];
    // Where a narrow face has merged, its edges are gone.
    return bores == Bores::held && !is_one_surface &&
           recognition.is_sharp(input, source[f], source[g], p);
  };
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  Constraints constraints;
  mesh.anchored.resize(mesh.positions.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    if (is_plane(h / 3) || is_fixed(h / 3)) mesh.anchored[adjacency.source(h)] = true;
    const Halfedge other = adjacency.opposite(h);
    if (adjacency.is_first(h) &&
        (other == no_index || is_feature(h / 3, other / 3, mesh.positions[adjacency.source(h)])))
      constraints.feature_edges.push_back({adjacency.source(h), adjacency.target(h)});
  }
  constrain(mesh, constraints);

  // Where a plane goes on smoothly, cutting off its corner would cost no error.
  std::vector<std::vector<Vec3>> directions(mesh.positions.size());
  std::vector<bool> goes_on(mesh.positions.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Halfedge other = adjacency.opposite(h);
    const Vec3& p = mesh.positions[adjacency.source(h)];
    if (other == no_index || !is_feature(h / 3, other / 3, p)) continue;
    directions[adjacency.source(h)].push_back(normalized(mesh.positions[adjacency.target(h)] - p));
    if ((is_plane(h / 3) || is_plane(other / 3)) &&
        !recognition.is_sharp(input, source[h / 3], source[other / 3], p))
      goes_on[adjacency.source(h)] = true;
  }
  for (Index v = 0; v < goes_on.size(); ++v) {
    const std::vector<Vec3>& edges = directions[v];
    if (goes_on[v] && edges.size() == 2 && -dot(edges[0], edges[1]) < corner_cosine)
      mesh.feature_edges.push_back({v, v});
  }
}

void set_surface_normals(const Recognition& recognition, const Attribute& header,
                         std::size_t position, Reduced_mesh& result) {
  Wedge_mesh& mesh = result.mesh;
  // On a free-form surface, the mean of its own faces at the vertex.
  std::map<std::pair<Index, Index>, Vec3> sums;
  const auto sum_at = [&](Index f, Index v) -> Vec3& {
    return sums[{v, recognition.surface_of_face[result.source_face[f]]}];
  };
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    for (const Index v : mesh.triangles[f])
      sum_at(f, v) += area_normal(corners_of(mesh.positions, mesh.triangles[f]));
  }
  Attribute normals = header_of(header);
  std::vector<Index> rows;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    const Vec3 own = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[f])));
    for (const Index v : mesh.triangles[f]) {
      Vec3 normal = recognition.at(result.source_face[f]).normal(mesh.positions[v]);
      if (normal == Vec3{}) normal = normalized(sum_at(f, v));
      if (dot(normal, own) < least_normal_cosine) normal = own;
      normals.values.insert(normals.values.end(), normal.begin(), normal.end());
    }
    if (!mesh.wedges.empty()) rows.insert(rows.end(), mesh.wedges[f].begin(), mesh.wedges[f].end());
  }
  mesh.attributes = select_rows(mesh.attributes, rows);
  mesh.attributes.resize(std::max(mesh.attributes.size(), position + 1));
  mesh.attributes[position] = std::move(normals);
  mesh.wedges.clear();
  for (Index corner = 0; corner < 3 * mesh.triangles.size(); corner += 3)
    mesh.wedges.push_back({corner, corner + 1, corner + 2});
  merge_equal_wedges(mesh);
}

}  // namespace whittle::internal
