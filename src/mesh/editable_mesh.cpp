// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/editable_mesh.h"

namespace whittle::internal {

Editable_mesh::Editable_mesh(std::vector<Triangle> triangles, std::vector<Triangle> labels,
                             std::size_t vertex_count)
    : triangles_(std::move(triangles)), labels_(std::move(labels)) {
  const Adjacency adjacency(triangles_, vertex_count);
  edges_.reserve(2 * triangles_.size());
  for (Side s = 0; s < adjacency.sides(); ++s) {
    opposite_.push_back(adjacency.opposite(s));
    if (adjacency.is_first(s)) edges_.insert(edge_key(from(s), to(s)));
  }
}

bool Editable_mesh::is_smooth(Side s) const {
  const Side other = opposite_[s];
  return other != no_index && label(s) == label(Adjacency::next(other)) &&
         label(other) == label(Adjacency::next(s));
}

Editable_mesh::Face Editable_mesh::with_corner(Side corner, Index vertex, Index label) const {
  Face face{triangles_[corner / 3], labels_[corner / 3]};
  face.vertices[corner % 3] = vertex;
  face.labels[corner % 3] = label;
  return face;
}

std::optional<Editable_mesh::Edit> Editable_mesh::flip(Side s) const {
  if (!is_smooth(s)) return std::nullopt;
  const Side other = opposite_[s];
  const Side apex = Adjacency::previous(s);
  const Side far_apex = Adjacency::previous(other);
  if (from(apex) == from(far_apex) || edges_.count(edge_key(from(apex), from(far_apex))) > 0)
    return std::nullopt;
  return Edit{{s / 3, other / 3},
              {with_corner(s, from(far_apex), label(far_apex)),
               with_corner(other, from(apex), label(apex))}};
}

Editable_mesh::Edit Editable_mesh::split_face(Index face, Index vertex, Index label) const {
  return {{face},
          {with_corner(3 * face, vertex, label), with_corner(3 * face + 1, vertex, label),
           with_corner(3 * face + 2, vertex, label)}};
}

Editable_mesh::Edit Editable_mesh::split_side(Side s, Index vertex, Index label,
                                              Index far_label) const {
  const Side other = opposite_[s];
  if (other == no_index)
    return {{s / 3},
            {with_corner(s, vertex, label), with_corner(Adjacency::next(s), vertex, label)}};
  return {{s / 3, other / 3},
          {with_corner(s, vertex, label), with_corner(other, vertex, far_label),
           with_corner(Adjacency::next(s), vertex, label),
           with_corner(Adjacency::next(other), vertex, far_label)}};
}

std::vector<Index> Editable_mesh::apply(const Edit& edit) {
  std::vector<Side> outside;
  for (const Index f : edit.old_faces) {
    for (Side s = 3 * f; s < 3 * f + 3; ++s) {
      if (opposite_[s] == no_index) continue;
      if (std::count(edit.old_faces.begin(), edit.old_faces.end(), opposite_[s] / 3) == 0)
        outside.push_back(opposite_[s]);
      edges_.erase(edge_key(from(s), to(s)));
    }
  }
  std::vector<Index> faces = edit.old_faces;
  while (faces.size() < edit.new_faces.size()) {
    faces.push_back(static_cast<Index>(triangles_.size()));
    triangles_.emplace_back();
    labels_.emplace_back();
  }
  opposite_.resize(3 * triangles_.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    triangles_[faces[i]] = edit.new_faces[i].vertices;
    labels_[faces[i]] = edit.new_faces[i].labels;
    for (Side s = 3 * faces[i]; s < 3 * faces[i] + 3; ++s) {
      edges_.insert(edge_key(from(s), to(s)));
      const auto other = std::find_if(outside.begin(), outside.end(),
                                      [&](Side o) { return from(o) == to(s) && to(o) == from(s); });
      opposite_[s] = other == outside.end() ? no_index : *other;
      if (other == outside.end()) {
        outside.push_back(s);
      } else {
        opposite_[*other] = s;
      }
    }
  }
  return faces;
}

}  // namespace whittle::internal
