// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/attribute_transfer.h"

#include <map>

#include "geometry/triangle_tree.h"
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Faces that meet more sharply than this cosine get a crease in their normals.
constexpr double crease_cosine = 0.7;

/// Whether it says how the surface looks, and so may have seams. Any other would open cracks.
bool follows_charts(Attribute_kind kind) {
  return kind == Attribute_kind::texcoord || kind == Attribute_kind::tangent;
}

/// Faces of one group whose texture coordinates join up have one number.
std::vector<Index> charts_of(const Wedge_mesh& mesh) {
  const Attribute* texcoords = find_attribute(mesh.attributes, Attribute_kind::texcoord);
  if (texcoords == nullptr)
    return mesh.face_groups.empty() ? std::vector<Index>(mesh.triangles.size()) : mesh.face_groups;
  Wedge_mesh bare{mesh.positions, mesh.triangles, mesh.wedges, {*texcoords}, {}, {}};
  merge_equal_wedges(bare);
  std::vector<Index> charts = connected_pieces(bare.wedges, row_count(bare.attributes[0]));
  std::map<std::pair<Index, Index>, Index> numbers;
  for (std::size_t f = 0; f < mesh.face_groups.size(); ++f)
    charts[f] =
        numbers.try_emplace({charts[f], mesh.face_groups[f]}, static_cast<Index>(numbers.size()))
            .first->second;
  return charts;
}

/// A face in the chart that most of `face` is nearest to. The back of a wall does not count.
Index source_of(const Corners& face, const Triangle_tree& tree, const std::vector<Index>& charts) {
  constexpr std::size_t probes = 13;
  const Vec3 normal = normalized(area_normal(face));
  std::array<Index, probes> found{};
  for (std::size_t i = 0; i < probes; ++i) {
    const double across = 0.618 * static_cast<double>(i);
    const Vec3 p = point_at(face, barycentric_from_square((static_cast<double>(i) + 0.5) / probes,
                                                          across - std::floor(across)));
    const Vec3 lifted = p + 0.05 * std::sqrt(area(face)) * normal;
    const Closest_point nearest = tree.closest(lifted, i == 0 ? no_index : found[i - 1]);
    const auto faces_alike = [&](Index f) { return dot(area_normal(tree.corners(f)), normal) > 0; };
    const Index alike =
        faces_alike(nearest.face)
            ? no_index
            : tree.closest_if(lifted, 1.5 * std::sqrt(nearest.squared_distance), faces_alike).face;
    found[i] = alike == no_index ? nearest.face : alike;
  }
  const auto votes = [&](Index f) {
    return std::count_if(found.begin(), found.end(),
                         [&](Index g) { return charts[g] == charts[f]; });
  };
  return *std::max_element(found.begin(), found.end(),
                           [&](Index a, Index b) { return votes(a) < votes(b); });
}

/// One for each corner.
std::vector<Vec3> creased_normals(const Wedge_mesh& mesh) {
  std::vector<std::vector<Vec3>> around(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    for (const Index v : t) around[v].push_back(area_normal(corners_of(mesh.positions, t)));
  }
  std::vector<Vec3> normals;
  for (const Triangle& t : mesh.triangles) {
    const Vec3 own = normalized(area_normal(corners_of(mesh.positions, t)));
    for (const Index v : t) {
      Vec3 sum{};
      for (const Vec3& normal : around[v])
        sum += dot(normalized(normal), own) > crease_cosine ? normal : Vec3{};
      normals.push_back(normalized(sum));
    }
  }
  return normals;
}

}  // namespace

Reduced_mesh with_attributes_of(const Wedge_mesh& original, Wedge_mesh surface) {
  const Triangle_tree tree(original.positions, original.triangles);
  const std::vector<Index> charts = charts_of(original);
  Reduced_mesh result{std::move(surface), {}, {}};
  Wedge_mesh& mesh = result.mesh;
  result.source_vertex.assign(mesh.positions.size(), no_index);
  result.source_face.resize(mesh.triangles.size());
  parallel_for(mesh.triangles.size(), 64, [&](std::size_t f) {
    result.source_face[f] = source_of(corners_of(mesh.positions, mesh.triangles[f]), tree, charts);
  });
  mesh.face_groups = select(original.face_groups, result.source_face);
  if (original.attributes.empty()) return result;

  const Triangle_tree by_chart(original.positions, original.triangles, charts);
  const Attribute_table table(original.attributes, all_indices(row_count(original.attributes[0])));
  const std::vector<Vec3> normals = creased_normals(mesh);
  mesh.attributes = select_rows(original.attributes, {});
  mesh.wedges.resize(mesh.triangles.size());
  std::vector<double> row(table.width());
  std::vector<double> in_chart(table.width());
  for (Index corner = 0; corner < normals.size(); ++corner) {
    const Vec3& p = mesh.positions[mesh.triangles[corner / 3][corner % 3]];
    const Closest_point nearest = tree.closest(p);
    const Closest_point own = by_chart.closest(p, result.source_face[corner / 3]);
    table.interpolate(original.wedges[nearest.face], nearest.barycentric, row.data());
    table.interpolate(original.wedges[own.face], own.barycentric, in_chart.data());
    for (const Attribute_table::Slot& slot : table.slots()) {
      if (follows_charts(slot.kind))
        std::copy_n(&in_chart[slot.offset], slot.width, &row[slot.offset]);
      if (slot.kind == Attribute_kind::normal)
        std::copy_n(normals[corner].begin(), 3, &row[slot.offset]);
    }
    append_row(mesh.attributes, row.data());
    mesh.wedges[corner / 3][corner % 3] = corner;
  }
  merge_equal_wedges(mesh);
  return result;
}

}  // namespace whittle::internal
