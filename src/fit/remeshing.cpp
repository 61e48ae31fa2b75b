// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/remeshing.h"

#include <map>

#include "mesh/kept_planes.h"

namespace whittle::internal {
namespace {

/// The least cosine between a new face and each old one: a flip never crosses a crease.
constexpr double least_flip_cosine = 0.6;
constexpr double least_flip_roundness = 1e-3;
/// An edge under this share of its face's longest is not split, which would only make slivers.
constexpr double shortest_split_share = 0.2;

bool has_normal(const Corners& t) { return roundness(t) > 1e-9; }

/// The error of the matches against two faces, less what moving their four vertices along the
/// normal would gain. Without that, the diagonal that the vertices were fitted to would always win.
double error_of_pair(const Corner_table& mesh, const Correspondence& original,
                     const std::vector<Weighted_column>& columns,
                     const std::array<const std::vector<const Match*>*, 2>& matches,
                     const std::array<Face_edit::Face, 2>& faces) {
  const std::array<Corners, 2> corners{mesh.corners(faces[0].vertices),
                                       mesh.corners(faces[1].vertices)};
  const std::array<Vec3, 2> normals{normalized(area_normal(corners[0])),
                                    normalized(area_normal(corners[1]))};
  std::array<Index, 4> vertices{faces[0].vertices[0], faces[0].vertices[1], faces[0].vertices[2],
                                0};
  for (const Index v : faces[1].vertices) {
    if (std::count(vertices.begin(), vertices.begin() + 3, v) == 0) vertices[3] = v;
  }
  std::array<double, 4> pull{};
  std::vector<double> row(mesh.attributes.width());
  double error = 0;
  double weight = 0;
  for (const auto* list : matches) {
    for (const Match* match : *list) {
      const Vec3 p = original.original_point(*match);
      const Assignment near = assign_to_nearest(p, corners);
      const std::size_t i = near.triangle;
      error += match->weight * near.squared_distance;
      weight += match->weight;
      for (std::size_t k = 0; k < 3; ++k)
        pull[static_cast<std::size_t>(
            std::find(vertices.begin(), vertices.end(), faces[i].vertices[k]) -
            vertices.begin())] +=
            match->weight * near.barycentric[k] * dot(p - corners[i][0], normals[i]);
      if (columns.empty() || !original.same_chart(mesh, *match)) continue;
      original.original_row(*match, row.data());
      for (const Weighted_column& c : columns) {
        for (std::size_t k = 0; k < 3; ++k)
          row[c.column] -= near.barycentric[k] * mesh.attributes.row(faces[i].wedges[k])[c.column];
        error += match->weight * square(c.scale * row[c.column]);
      }
    }
  }
  for (const double p : pull) error -= weight > 0 ? 2 * square(p) / weight : 0;
  return error;
}

}  // namespace

bool lies_alike(const Corner_table& mesh, const Face_edit& edit) {
  const Attribute_table& table = mesh.attributes;
  for (const Face_edit::Face& face : edit.new_faces) {
    const Corners after = mesh.corners(face.vertices);
    for (const Index old : edit.old_faces) {
      const Corners before = mesh.corners(old);
      if (roundness(after) < std::min(least_flip_roundness, roundness(before)) ||
          (has_normal(before) && dot(normalized(area_normal(before)),
                                     normalized(area_normal(after))) < least_flip_cosine))
        return false;
      for (const Attribute_table::Slot& slot : table.slots()) {
        const auto mapped = [&](const Triangle& w) {
          return signed_area(table.row(w[0]) + slot.offset, table.row(w[1]) + slot.offset,
                             table.row(w[2]) + slot.offset);
        };
        if (slot.kind == Attribute_kind::texcoord &&
            mapped(face.wedges) * mapped(mesh.wedges[old]) < 0)
          return false;
      }
    }
  }
  return true;
}

Index try_split(Collapser& collapser, Index a, Index b, double share, Workspace& work) {
  Corner_table& mesh = collapser.mesh();
  const Few<Corner> halfedges = mesh.halfedges_between(a, b);
  if (halfedges.empty()) return no_index;
  const Plane_set planes = mesh.planes_of(a) & mesh.planes_of(b);
  const Vec3 on_edge = mesh.position(a) + share * (mesh.position(b) - mesh.position(a));
  Vec3 position = mesh.representable(on_edge);
  if (!keeps_planes(mesh.planes, planes, position))
    position = mesh.representable(snapped_to_planes(mesh.planes, planes, on_edge));
  const Index vertex = mesh.add_vertex(position, halfedges[0]);
  Face_edit edit{{}, std::vector<Face_edit::Face>(2 * halfedges.size())};
  // Faces that share both wedges of the edge share the new one.
  std::map<std::pair<Index, Index>, Index> wedges;
  for (std::size_t i = 0; i < halfedges.size(); ++i) {
    const Corner h = halfedges[i];
    Index wedge = 0;
    if (mesh.has_wedges()) {
      Triangle w = mesh.wedges_from(h);
      if (mesh.source(h) != a) std::swap(w[0], w[1]);
      wedge = wedges.try_emplace({w[0], w[1]}, static_cast<Index>(mesh.attributes.rows()))
                  .first->second;
      mesh.attributes.resize(std::max<std::size_t>(mesh.attributes.rows(), wedge + 1));
      mesh.attributes.interpolate(w, {1 - share, share, 0}, mesh.attributes.row(wedge));
    }
    edit.old_faces.push_back(face_of(h));
    const Corners whole = mesh.corners(face_of(h));
    for (const std::size_t half : {0, 1}) {
      Face_edit::Face& face = edit.new_faces[half * halfedges.size() + i] =
          mesh.face_at(face_of(h));
      const Index slot = slot_of(half == 0 ? h : next_in_face(h));
      face.vertices[slot] = vertex;
      face.wedges[slot] = wedge;
      // Rounding the middle may flatten or flip the half of a sliver.
      if (has_normal(whole) && !(dot(normalized(area_normal(mesh.corners(face.vertices))),
                                     normalized(area_normal(whole))) > least_flip_cosine))
        return no_index;
    }
  }
  const bool on_curve = mesh.is_feature_edge(a, b);
  if (on_curve)
    mesh.curves.split(mesh.vertex_name[a], mesh.vertex_name[b], mesh.vertex_name[vertex]);
  if (!collapser.try_edit(edit, work).empty()) return vertex;
  if (on_curve) mesh.curves.merge(mesh.vertex_name[a], mesh.vertex_name[vertex]);
  return no_index;
}

void flip_to_better_diagonals(Collapser& collapser, const Correspondence& original,
                              const std::vector<Match>& matches) {
  const Corner_table& mesh = collapser.mesh();
  const std::vector<Weighted_column>& columns = collapser.metric().columns();
  std::vector<std::vector<const Match*>> at_face(mesh.faces.size());
  for (const Match& match : matches) at_face[match.face].push_back(&match);

  std::vector<std::pair<double, Corner>> losses(3 * mesh.faces.size());
  parallel_for(losses.size(), 256, [&](std::size_t i) {
    const Corner c = corner_of(static_cast<Index>(i / 3), i % 3);
    const std::optional<Face_edit> edit = c < mesh.opposite(c) ? mesh.flip(c) : std::nullopt;
    if (!edit || !lies_alike(mesh, *edit)) return;
    const Index f = edit->old_faces[0];
    const Index g = edit->old_faces[1];
    const auto error = [&](const Face_edit::Face& a, const Face_edit::Face& b) {
      return error_of_pair(mesh, original, columns, {&at_face[f], &at_face[g]}, {a, b});
    };
    losses[i] = {
        error(edit->new_faces[0], edit->new_faces[1]) - error(mesh.face_at(f), mesh.face_at(g)), c};
  });
  std::sort(losses.begin(), losses.end());

  std::vector<bool> changed(mesh.faces.size());
  Workspace work;
  for (const auto& [loss, c] : losses) {
    if (!(loss < 0)) break;
    const std::optional<Face_edit> edit = changed[face_of(c)] ? std::nullopt : mesh.flip(c);
    if (!edit || changed[edit->old_faces[1]]) continue;
    for (const Index f : collapser.try_edit(*edit, work)) changed[f] = true;
  }
}

void split_worst_edges(Collapser& collapser, const std::vector<double>& errors, std::size_t count) {
  const Corner_table& mesh = collapser.mesh();
  assert(errors.size() == mesh.faces.size());
  std::vector<std::pair<double, Corner>> order;
  mesh.for_each_corner([&](Corner c) {
    const Corner other = mesh.opposite(c);
    if (c > other || !mesh.is_smooth(c)) return;
    const double share = length(mesh.position(mesh.source(c)) - mesh.position(mesh.target(c))) /
                         longest_side(mesh.corners(face_of(c)));
    if (share > shortest_split_share)
      order.emplace_back(-share * (errors[face_of(c)] + errors[face_of(other)]), c);
  });
  std::sort(order.begin(), order.end());

  std::vector<bool> unchanged(mesh.faces.size(), true);
  unchanged.resize(mesh.faces.size() + 2 * count, false);
  Workspace work;
  for (const auto& [error, c] : order) {
    if (count == 0 || !(error < 0)) break;
    if (!unchanged[face_of(c)] || !unchanged[face_of(mesh.opposite(c))]) continue;
    unchanged[face_of(c)] = unchanged[face_of(mesh.opposite(c))] = false;
    if (try_split(collapser, mesh.source(c), mesh.target(c), 0.5, work) != no_index) --count;
  }
}

}  // namespace whittle::internal
