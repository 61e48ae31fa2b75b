// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/cad/kept_faces.h"

#include <utility>

#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {

/// That of the rectangle with its area and perimeter, or of the square if there is none.
double Kept_faces::Face::width() const {
  const double half = perimeter / 4;
  return square(half) > area ? half - std::sqrt(square(half) - area) : std::sqrt(area);
}

Kept_faces::Kept_faces(const Prepared_mesh& origin, const Recognition& recognition) {
  const Wedge_mesh& mesh = origin.mesh();
  const std::vector<Index>& surfaces =
      mesh.cad_faces.empty() ? recognition.surface_of_face : mesh.cad_faces;
  std::map<std::pair<Index, Index>, Index> numbers;
  for (Index f = 0; f < surfaces.size(); ++f) {
    face_of.push_back(
        numbers
            .try_emplace({surfaces[f], mesh.face_groups.empty() ? 0 : mesh.face_groups[f]},
                         static_cast<Index>(numbers.size()))
            .first->second);
    if (face_of[f] == faces_.size())
      faces_.push_back({f, static_cast<std::size_t>(
                               std::clamp(origin.label_of(f).value_or(surfaces[f]), 0.0, 1e15))});
  }
  has_moved_.resize(face_of.size());
}

void Kept_faces::merge_tangent(const Wedge_mesh& mesh, const Recognition& recognition) {
  if (!mesh.cad_faces.empty()) return;
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  const auto is_plane = [&](Index f) {
    return recognition.at(f).primitive.kind == Surface_kind::plane;
  };
  Disjoint_sets sets(faces_.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Index f = h / 3;
    const Index g = adjacency.opposite(h) != no_index ? adjacency.opposite(h) / 3 : f;
    if (face_of[f] != face_of[g] && !is_plane(f) && !is_plane(g) &&
        (mesh.face_groups.empty() || mesh.face_groups[f] == mesh.face_groups[g]) &&
        !recognition.is_sharp(mesh, f, g, mesh.positions[adjacency.source(h)]))
      sets.unite(face_of[f], face_of[g]);
  }
  for (Index& face : face_of) face = sets.find(face);
}

void Kept_faces::merge_narrow(const Prepared_mesh& origin, double least_width) {
  const Wedge_mesh& mesh = origin.mesh();
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    Face& face = faces_[face_of[h / 3]];
    if (h % 3 == 0) face.area += area(corners_of(mesh.positions, mesh.triangles[h / 3]));
    const Halfedge other = adjacency.opposite(h);
    if (other != no_index && face_of[other / 3] == face_of[h / 3]) continue;
    const double size =
        length(mesh.positions[adjacency.target(h)] - mesh.positions[adjacency.source(h)]);
    face.perimeter += size;
    if (other != no_index &&
        (mesh.face_groups.empty() || mesh.face_groups[other / 3] == mesh.face_groups[h / 3]))
      face.borders[face_of[other / 3]] += size;
  }
  std::vector<Index> order = all_indices(faces_.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return faces_[a].width() < faces_[b].width(); });
  std::vector<Index> heir = all_indices(faces_.size());
  for (const Index number : order) {
    Face& face = faces_[number];
    if (face.width() >= least_width || face.borders.empty() || origin.is_named(face.first_triangle))
      continue;
    const auto [into, shared] =
        *std::max_element(face.borders.begin(), face.borders.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; });
    heir[number] = into;
    faces_[into].area += face.area;
    faces_[into].perimeter += face.perimeter - 2 * shared;
    for (const auto& [other, size] : face.borders) {
      faces_[other].borders.erase(number);
      if (other != into) faces_[other].borders[into] = faces_[into].borders[other] += size;
    }
  }
  for (Index number = 0; number < heir.size(); ++number) {
    while (heir[heir[number]] != heir[number]) heir[number] = heir[heir[number]];
    if (heir[number] != number) merged.push_back({faces_[number].id, faces_[heir[number]].id});
  }
  for (Index f = 0; f < face_of.size(); ++f) {
    has_moved_[f] = heir[face_of[f]] != face_of[f];
    face_of[f] = heir[face_of[f]];
  }
}

void Kept_faces::make_groups_of(Wedge_mesh& mesh) const {
  assert(mesh.triangles.size() == face_of.size());
  if (!mesh.piece_of_group.empty()) {
    const std::vector<Index> pieces = std::exchange(mesh.piece_of_group, {});
    for (const Face& face : faces_)
      mesh.piece_of_group.push_back(pieces[mesh.face_groups[face.first_triangle]]);
  }
  mesh.face_groups = face_of;
}

void Kept_faces::label(Reduced_mesh& result) const {
  result.mesh.cad_faces.clear();
  for (Index& source : result.source_face) {
    const Face& face = faces_[face_of[source]];
    result.mesh.cad_faces.push_back(static_cast<Index>(face.id));
    if (has_moved_[source]) source = face.first_triangle;
  }
}

}  // namespace whittle::internal
