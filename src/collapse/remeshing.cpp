// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/remeshing.h"

#include "mesh/editable_mesh.h"

namespace whittle::internal {
namespace {

using Edit = Editable_mesh::Edit;

class Remesher {
 public:
  explicit Remesher(const Collapse_mesh& source)
      : source_(source),
        result_(source.extract()),
        mesh_(result_.mesh.triangles,
              source.has_wedges() ? result_.mesh.wedges : result_.mesh.triangles,
              source.vertices.size()) {}

  const Editable_mesh& mesh() const { return mesh_; }
  Corners corners(const Triangle& t) const { return corners_of(result_.mesh.positions, t); }
  bool is_inner(Side s) const {
    return mesh_.is_smooth(s) &&
           source_.faces[s / 3].group == source_.faces[mesh_.opposite(s) / 3].group;
  }

  void apply(const Edit& edit) {
    mesh_.apply(edit);
    for (std::size_t i = edit.old_faces.size(); i < edit.new_faces.size(); ++i) {
      result_.source_face.push_back(result_.source_face[edit.parent(i)]);
      if (source_.has_groups())
        result_.mesh.face_groups.push_back(source_.faces[edit.parent(i)].group);
    }
  }

  void halve(Side s) {
    Wedge_mesh& out = result_.mesh;
    const auto vertex = static_cast<Index>(out.positions.size());
    out.positions.push_back(
        source_.representable(0.5 * (out.positions[mesh_.from(s)] + out.positions[mesh_.to(s)])));
    out.locked.push_back(false);
    result_.source_vertex.push_back(no_index);
    Index label = vertex;
    if (source_.has_wedges()) {
      std::vector<double> row(source_.attributes.width());
      source_.attributes.interpolate(
          {mesh_.label(s), mesh_.label(Adjacency::next(s)), mesh_.label(s)}, {0.5, 0.5, 0},
          row.data());
      label = static_cast<Index>(row_count(out.attributes[0]));
      append_row(out.attributes, row.data());
    }
    apply(mesh_.split_side(s, vertex, label, label));
  }

  /// Whether the new faces lie like the old ones, on the surface and in every texture.
  bool keeps_shape(const Edit& edit) const {
    for (const Editable_mesh::Face& face : edit.new_faces) {
      for (const Index old : edit.old_faces) {
        const Corners before = corners(mesh_.triangles()[old]);
        const Corners after = corners(face.vertices);
        if (roundness(after) < 1e-3 ||
            dot(normalized(area_normal(before)), normalized(area_normal(after))) < 0.6)
          return false;
        for (const Attribute_table::Slot& slot : source_.attributes.slots()) {
          const auto mapped = [&](const Triangle& w) {
            return signed_area(source_.attributes.row(w[0]) + slot.offset,
                               source_.attributes.row(w[1]) + slot.offset,
                               source_.attributes.row(w[2]) + slot.offset);
          };
          if (slot.kind == Attribute_kind::texcoord &&
              mapped(face.labels) * mapped(mesh_.labels()[old]) < 0)
            return false;
        }
      }
    }
    return true;
  }

  Reduced_mesh take() {
    result_.mesh.triangles = mesh_.triangles();
    if (source_.has_wedges()) result_.mesh.wedges = mesh_.labels();
    return std::move(result_);
  }

 private:
  const Collapse_mesh& source_;
  Reduced_mesh result_;
  Editable_mesh mesh_;
};

/// The error of the matches against two faces, less what moving their four vertices along the
/// normal would gain. Without that, the diagonal that the vertices were fitted to would always win.
double error_of_pair(const Collapse_mesh& mesh, const Correspondence& original,
                     const std::vector<Weighted_column>& columns,
                     const std::array<const std::vector<const Match*>*, 2>& matches,
                     const std::array<Editable_mesh::Face, 2>& faces) {
  std::array<Corners, 2> corners{};
  for (std::size_t i = 0; i < 2; ++i)
    corners[i] = {mesh.position(faces[i].vertices[0]), mesh.position(faces[i].vertices[1]),
                  mesh.position(faces[i].vertices[2])};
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
      const std::array<Projection, 2> near{project(p, corners[0]), project(p, corners[1])};
      const std::size_t i = near[1].squared_distance < near[0].squared_distance ? 1 : 0;
      error += match->weight * near[i].squared_distance;
      weight += match->weight;
      for (std::size_t k = 0; k < 3; ++k)
        pull[static_cast<std::size_t>(
            std::find(vertices.begin(), vertices.end(), faces[i].vertices[k]) -
            vertices.begin())] +=
            match->weight * near[i].barycentric[k] * dot(p - corners[i][0], normals[i]);
      if (columns.empty() || !original.same_chart(mesh, *match)) continue;
      original.original_row(*match, row.data());
      for (const Weighted_column& c : columns) {
        for (std::size_t k = 0; k < 3; ++k)
          row[c.column] -=
              near[i].barycentric[k] * mesh.attributes.row(faces[i].labels[k])[c.column];
        error += match->weight * square(c.scale * row[c.column]);
      }
    }
  }
  for (const double p : pull) error -= weight > 0 ? 2 * square(p) / weight : 0;
  return error;
}

}  // namespace

Reduced_mesh with_better_diagonals(const Collapse_mesh& mesh, const Correspondence& original,
                                   const std::vector<Match>& matches,
                                   const std::vector<Weighted_column>& columns,
                                   const std::vector<bool>& frozen) {
  Remesher remesher(mesh);
  const Editable_mesh& edited = remesher.mesh();
  std::vector<std::vector<const Match*>> at_face(mesh.faces.size());
  for (const Match& match : matches) at_face[match.face].push_back(&match);
  std::vector<std::pair<double, Side>> losses(3 * mesh.faces.size());
  parallel_for(losses.size(), 256, [&](std::size_t i) {
    const auto s = static_cast<Side>(i);
    const std::optional<Edit> edit =
        s < edited.opposite(s) && remesher.is_inner(s) ? edited.flip(s) : std::nullopt;
    if (!edit || !remesher.keeps_shape(*edit)) return;
    const Index f = edit->old_faces[0];
    const Index g = edit->old_faces[1];
    const auto error = [&](const Editable_mesh::Face& a, const Editable_mesh::Face& b) {
      return error_of_pair(mesh, original, columns, {&at_face[f], &at_face[g]}, {a, b});
    };
    losses[s] = {error(edit->new_faces[0], edit->new_faces[1]) -
                     error({edited.triangles()[f], edited.labels()[f]},
                           {edited.triangles()[g], edited.labels()[g]}),
                 s};
  });
  std::sort(losses.begin(), losses.end());
  std::vector<bool> changed = frozen;
  for (const auto& [loss, s] : losses) {
    if (!(loss < 0)) break;
    if (changed[s / 3] || changed[edited.opposite(s) / 3]) continue;
    const std::optional<Edit> edit = edited.flip(s);
    if (!edit) continue;
    for (const Index f : edit->old_faces) changed[f] = true;
    remesher.apply(*edit);
  }
  return remesher.take();
}

Reduced_mesh with_split_edges(const Collapse_mesh& mesh, const std::vector<double>& errors,
                              std::size_t count) {
  Remesher remesher(mesh);
  const Editable_mesh& edited = remesher.mesh();
  std::vector<std::pair<double, Side>> order;
  for (Side s = 0; s < 3 * mesh.faces.size(); ++s) {
    if (s > edited.opposite(s) || !remesher.is_inner(s)) continue;
    const double share = length(mesh.position(edited.from(s)) - mesh.position(edited.to(s))) /
                         longest_side(mesh.corners(s / 3));
    if (share > 0.2)
      order.emplace_back(-share * (errors[s / 3] + errors[edited.opposite(s) / 3]), s);
  }
  std::sort(order.begin(), order.end());
  std::vector<bool> changed(mesh.faces.size() + 2 * count);
  for (const auto& [error, s] : order) {
    if (count == 0 || !(error < 0)) break;
    if (changed[s / 3] || edited.opposite(s) >= 3 * mesh.faces.size() ||
        changed[edited.opposite(s) / 3])
      continue;
    changed[s / 3] = changed[edited.opposite(s) / 3] = true;
    remesher.halve(s);
    --count;
  }
  return remesher.take();
}

}  // namespace whittle::internal
