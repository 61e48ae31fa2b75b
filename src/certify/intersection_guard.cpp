// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/intersection_guard.h"

#include "support/select.h"

namespace whittle::internal {

Intersection_guard::Intersection_guard(std::vector<Vec3> positions, std::vector<Triangle> triangles,
                                       std::vector<Index> names)
    : positions_(std::move(positions)),
      triangles_(std::move(triangles)),
      names_(std::move(names)),
      face_named_(names_.empty() ? 0 : *std::max_element(names_.begin(), names_.end()) + 1) {
  rebuild();
}

void Intersection_guard::rebuild() {
  alive_ = 0;
  for (std::size_t f = 0; f < names_.size(); ++f) {
    if (names_[f] == no_index) continue;
    face_named_[names_[f]] = static_cast<Index>(alive_);
    triangles_[alive_] = triangles_[f];
    names_[alive_++] = names_[f];
  }
  names_.resize(alive_);
  triangles_.resize(alive_);
  tree_.emplace(positions_, triangles_);
}

bool Intersection_guard::intersects_others(const Triangle& vertices, const Corners& corners,
                                           const std::vector<Index>& ignored) const {
  const Box box = box_of(corners);
  bool intersects = false;
  tree_->for_each_near(corners, [&](Index f) {
    if (intersects || names_[f] == no_index || !box.overlaps(box_of(tree_->corners(f))) ||
        std::count(ignored.begin(), ignored.end(), names_[f]) > 0)
      return;
    intersects = triangles_intersect(vertices, corners, triangles_[f], tree_->corners(f));
  });
  return intersects;
}

bool Intersection_guard::allows(const Local_change& change) const {
  bool intersects = false;
  for (std::size_t i = 0; i < change.corners.size() && !intersects; ++i) {
    intersects = intersects_others(change.vertices[i], change.corners[i], change.old_faces);
    for (std::size_t j = 0; j < i && !intersects; ++j)
      intersects = triangles_intersect(change.vertices[i], change.corners[i], change.vertices[j],
                                       change.corners[j]);
  }
  return !intersects ||
         std::any_of(change.old_faces.begin(), change.old_faces.end(), [&](Index name) {
           return intersects_others(triangles_[face_named_[name]],
                                    tree_->corners(face_named_[name]), {});
         });
}

void Intersection_guard::commit(const Local_change& change) {
  for (const Index name : change.old_faces) names_[face_named_[name]] = no_index;
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Index f = face_named_[change.new_faces[i]];
    assert(names_[f] == no_index);
    names_[f] = change.new_faces[i];
    triangles_[f] = change.vertices[i];
    for (std::size_t k = 0; k < 3; ++k) positions_[triangles_[f][k]] = change.corners[i][k];
    tree_->enlarge(f);
  }
  alive_ -= change.old_faces.size() - change.new_faces.size();
  if (3 * alive_ < 2 * names_.size()) rebuild();
}

std::vector<Face_pair> new_self_intersections(const std::vector<Vec3>& positions,
                                              const std::vector<Triangle>& triangles,
                                              const Wedge_mesh& original) {
  std::vector<Face_pair> pairs = find_self_intersections(positions, triangles);
  if (pairs.empty()) return pairs;
  // Only the original's faces near those are looked at, which saves a search of all of it.
  std::vector<Triangle> intersecting;
  for (const Face_pair& pair : pairs)
    intersecting.insert(intersecting.end(), {triangles[pair[0]], triangles[pair[1]]});
  const Triangle_tree tree(positions, intersecting);
  const auto for_each_pair_near = [&](const Triangle& t, const auto& visit) {
    const Box box = box_of(corners_of(original.positions, t));
    tree.for_each_near(box, [&](Index f) {
      if (box.overlaps(box_of(tree.corners(f)))) visit(f / 2);
    });
  };
  std::vector<std::uint8_t> is_near(original.triangles.size());
  parallel_for(is_near.size(), 16384, [&](std::size_t f) {
    for_each_pair_near(original.triangles[f], [&](Index /*pair*/) { is_near[f] = 1; });
  });
  std::vector<Triangle> near;
  for (std::size_t f = 0; f < is_near.size(); ++f) {
    if (is_near[f] != 0) near.push_back(original.triangles[f]);
  }
  for (const Face_pair& old : find_self_intersections(original.positions, near)) {
    for (const Index f : old)
      for_each_pair_near(near[f], [&](Index pair) { pairs[pair][0] = no_index; });
  }
  pairs.erase(std::remove_if(pairs.begin(), pairs.end(),
                             [](const Face_pair& pair) { return pair[0] == no_index; }),
              pairs.end());
  return pairs;
}

}  // namespace whittle::internal
