// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/intersection_guard.h"

#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr Triangle no_vertices{no_index, no_index, no_index};
/// No fewer than a batch of steps has.
constexpr std::size_t remembered_changes = 128;

Box box_of_new_faces(const Local_change& change) {
  Box box;
  for (const Local_change::Face& face : change.new_faces) {
    for (std::size_t k = 0; k < 3 && !face.rests; ++k) box.add(face.corners[k]);
  }
  return box;
}

/// A mirror would turn the front of a face to its back.
Corners placed(const Corners& t, const Transform& map) {
  const std::size_t second = map.determinant() < 0 ? 2 : 1;
  return {map.point(t[0]), map.point(t[second]), map.point(t[3 - second])};
}

Contact contact_in(const std::vector<Vec3>& positions, const Triangle& a, const Triangle& b,
                   double depth) {
  return contact_of(a, corners_of(positions, a), b, corners_of(positions, b), depth);
}

}  // namespace

Intersection_guard::Intersection_guard(const Corner_table& mesh, double depth, bool is_clean)
    : depth_(depth), is_clean_(is_clean) {
  reset(mesh);
}

void Intersection_guard::reset(const Corner_table& mesh) {
  positions_.resize(mesh.vertex_names());
  for (Index v = 0; v < mesh.vertices.size(); ++v)
    positions_[mesh.vertex_name[v]] = mesh.position(v);
  faces_.assign(mesh.face_names(), no_vertices);
  entry_of_name_.resize(faces_.size());
  next_at_entry_.assign(faces_.size(), no_index);
  name_of_entry_.clear();
  for (const Corner_table::Face& face : mesh.faces) {
    if (!face.alive()) continue;
    faces_[face.name] = mesh.names_of(face.vertices);
    name_of_entry_.push_back(face.name);
  }
  rebuild();
}

void Intersection_guard::rebuild() {
  std::vector<Index> alive;
  for (Index name : name_of_entry_) {
    for (; name != no_index; name = std::exchange(next_at_entry_[name], no_index)) {
      if (faces_[name][0] == no_index) continue;
      entry_of_name_[name] = static_cast<Index>(alive.size());
      alive.push_back(name);
    }
  }
  name_of_entry_ = std::move(alive);
  entries_ = select(faces_, name_of_entry_);
  tree_.emplace(positions_, entries_);
  changes_ = 0;
}

void Intersection_guard::set_neighbours(std::vector<Neighbour> neighbours, const Box& room) {
  neighbours_ = std::move(neighbours);
  room_ = room;
}

Contact Intersection_guard::contact_here(const Triangle& vertices, const Corners& corners,
                                         const std::vector<Index>& ignored, double depth,
                                         Contact enough) const {
  const Box box = box_of(corners);
  Contact worst = Contact::none;
  tree_->any_near(vertices, corners, [&](Index entry) {
    for (Index name = name_of_entry_[entry]; name != no_index && worst < enough;
         name = next_at_entry_[name]) {
      if (faces_[name][0] == no_index) continue;
      const Corners other = corners_of(positions_, faces_[name]);
      if (box.overlaps(box_of(other)) && std::count(ignored.begin(), ignored.end(), name) == 0)
        worst = std::max(worst, contact_of(vertices, corners, faces_[name], other, depth));
    }
    return worst >= enough;
  });
  return worst;
}

Contact Intersection_guard::contact_with(const Neighbour& neighbour, const Corners& corners,
                                         const Local_change* change, Contact enough) const {
  const Corners there = placed(corners, neighbour.into);
  const double depth = neighbour.guard->depth_ + depth_ * neighbour.into.stretch();
  if (neighbour.guard != this || change == nullptr)
    return neighbour.guard->contact_here(no_vertices, there, {}, depth, enough);
  // Another instance changes along with this one.
  Contact worst = contact_here(no_vertices, there, change->old_faces, depth, enough);
  for (const Local_change::Face& face : change->new_faces)
    worst = std::max(worst, contact_of(no_vertices, there, face.vertices, face.corners, depth));
  return worst;
}

Contact Intersection_guard::worst_contact(const Triangle& vertices, const Corners& corners,
                                          const Local_change* change, Contact enough) const {
  static const std::vector<Index> none;
  Contact worst =
      contact_here(vertices, corners, change != nullptr ? change->old_faces : none, depth_, enough);
  const Box box = box_of(corners);
  for (const Neighbour& neighbour : neighbours_) {
    if (worst < enough && neighbour.zone.overlaps(box))
      worst = std::max(worst, contact_with(neighbour, corners, change, enough));
  }
  return worst;
}

bool Intersection_guard::pierces(const Neighbour& neighbour) const {
  bool found = false;
  tree_->for_each_near(neighbour.zone, [&](Index entry) {
    found = found || contact_with(neighbour, tree_->corners(entry), nullptr, Contact::piercing) ==
                         Contact::piercing;
  });
  return found;
}

bool Intersection_guard::allows(const Local_change& change) const {
  const bool has_no_excuse = is_clean_ && neighbours_.empty();
  const Contact enough = has_no_excuse ? Contact::touching : Contact::piercing;
  Contact now = Contact::none;
  for (std::size_t i = 0; i < change.new_faces.size() && now < enough; ++i) {
    const Local_change::Face& face = change.new_faces[i];
    if (face.rests) continue;
    if (room_ && !room_->contains(face.corners[0])) return false;
    now = std::max(now, worst_contact(face.vertices, face.corners, &change, enough));
    for (std::size_t j = 0; j < change.new_faces.size(); ++j) {
      const Local_change::Face& other = change.new_faces[j];
      if (j < i || other.rests)
        now = std::max(
            now, contact_of(face.vertices, face.corners, other.vertices, other.corners, depth_));
    }
  }
  if (now == Contact::none || has_no_excuse) return now == Contact::none;
  return std::any_of(change.old_faces.begin(), change.old_faces.end(), [&](Index name) {
    return worst_contact(faces_[name], corners_of(positions_, faces_[name]), nullptr, now) >= now;
  });
}

bool Intersection_guard::still_allows(const Local_change& change, std::size_t allowed_at) const {
  const Box box = box_of_new_faces(change);
  const auto meets_change = [&](Index name) {
    if (faces_[name][0] == no_index) return false;
    const Corners other = corners_of(positions_, faces_[name]);
    const Box other_box = box_of(other);
    return other_box.overlaps(box) &&
           std::any_of(change.new_faces.begin(), change.new_faces.end(), [&](const auto& face) {
             return !face.rests && other_box.overlaps(box_of(face.corners)) &&
                    triangles_intersect(face.vertices, face.corners, faces_[name], other);
           });
  };
  bool is_in_doubt = clock_ - allowed_at > remembered_changes ||
                     std::any_of(neighbours_.begin(), neighbours_.end(),
                                 [&](const Neighbour& other) { return other.zone.overlaps(box); });
  for (std::size_t time = allowed_at; time < clock_ && !is_in_doubt; ++time) {
    const Recent_change& other = recent_[time % remembered_changes];
    is_in_doubt = other.box.overlaps(box) &&
                  std::any_of(other.faces.begin(), other.faces.end(), meets_change);
  }
  return !is_in_doubt || allows(change);
}

void Intersection_guard::commit(const Local_change& change) {
  if (recent_.size() < remembered_changes) recent_.emplace_back();
  Recent_change& recent = recent_[clock_++ % remembered_changes] = {box_of_new_faces(change), {}};
  for (const Index name : change.old_faces) faces_[name] = no_vertices;
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Local_change::Face& face = change.new_faces[i];
    if (face.name == faces_.size()) {
      const Index parent = change.parent(i);
      faces_.push_back(no_vertices);
      entry_of_name_.push_back(Index{entry_of_name_[parent]});
      next_at_entry_.push_back(std::exchange(next_at_entry_[parent], face.name));
    }
    assert(faces_[face.name][0] == no_index);
    faces_[face.name] = face.vertices;
    if (face.rests) continue;
    for (std::size_t k = 0; k < 3; ++k) {
      if (face.vertices[k] >= positions_.size()) positions_.resize(face.vertices[k] + 1);
      positions_[face.vertices[k]] = face.corners[k];
    }
    tree_->enlarge(entry_of_name_[face.name], face.vertices, face.corners);
    recent.faces.push_back(face.name);
  }
  // Bounds only grow, so the tree is built anew once a third of the faces are gone, or all have
  // moved.
  changes_ += change.old_faces.size() == change.new_faces.size() ? 1 : 6;
  if (changes_ > entries_.size()) rebuild();
}

bool has_new_self_intersections(const std::vector<Vec3>& positions,
                                const std::vector<Triangle>& triangles, const Wedge_mesh& original,
                                double depth) {
  const std::vector<Face_pair> pairs = find_self_intersections(positions, triangles);
  if (pairs.empty()) return false;
  std::vector<Index> involved;
  for (const Face_pair& pair : pairs) involved.insert(involved.end(), pair.begin(), pair.end());
  sort_distinct(involved);
  const std::vector<Triangle> intersecting = select(triangles, involved);
  // Only the original's faces near those are looked at, which saves a search of all of it.
  const Triangle_tree tree(positions, intersecting);
  const auto for_each_face_near = [&](const Triangle& t, const auto& visit) {
    const Box box = box_of(corners_of(original.positions, t));
    tree.for_each_near(box, [&](Index f) {
      if (box.overlaps(box_of(tree.corners(f)))) visit(involved[f]);
    });
  };
  std::vector<std::uint8_t> is_near(original.triangles.size());
  parallel_for(is_near.size(), 16384, [&](std::size_t f) {
    for_each_face_near(original.triangles[f], [&](Index /*face*/) { is_near[f] = 1; });
  });
  std::vector<Triangle> near;
  for (std::size_t f = 0; f < is_near.size(); ++f) {
    if (is_near[f] != 0) near.push_back(original.triangles[f]);
  }
  std::vector<Contact> old(near.size(), Contact::none);
  for (const Face_pair& pair : find_self_intersections(original.positions, near)) {
    const Contact contact = contact_in(original.positions, near[pair[0]], near[pair[1]], depth);
    for (const Index f : pair) old[f] = std::max(old[f], contact);
  }
  std::vector<Contact> excused(triangles.size(), Contact::none);
  for (std::size_t f = 0; f < near.size(); ++f) {
    if (old[f] != Contact::none)
      for_each_face_near(near[f],
                         [&](Index face) { excused[face] = std::max(excused[face], old[f]); });
  }
  return std::any_of(pairs.begin(), pairs.end(), [&](const Face_pair& pair) {
    return contact_in(positions, triangles[pair[0]], triangles[pair[1]], depth) >
           std::max(excused[pair[0]], excused[pair[1]]);
  });
}

Contact_counts count_contacts(const std::vector<Vec3>& positions,
                              const std::vector<Triangle>& triangles, double depth) {
  Contact_counts counts;
  for (const Face_pair& pair : find_self_intersections(positions, triangles))
    ++(contact_in(positions, triangles[pair[0]], triangles[pair[1]], depth) == Contact::piercing
           ? counts.piercing
           : counts.touching);
  return counts;
}

}  // namespace whittle::internal
