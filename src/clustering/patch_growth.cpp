// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_growth.h"

#include "support/select.h"

namespace whittle::internal {
namespace {

class Grower {
 public:
  /// Faces whose patch is `no_index` are free. With `regions`, a patch stays within its seed's.
  Grower(const Patch_surface& surface, const Growth_rules& rules, Partition& partition,
         std::vector<std::uint8_t>& marks, const std::vector<Index>* regions = nullptr)
      : surface_(surface),
        rules_(rules),
        partition_(partition),
        patch_of_(partition.patch_of_face),
        marks_(marks),
        regions_(regions) {}

  /// Covers the free faces that `seed` is connected to. Each patch starts beside an earlier one.
  void cover_from(Index seed, Index first_number = no_index) {
    seeds_ = {seed};
    for (std::size_t i = 0; i < seeds_.size(); ++i) {
      if (patch_of_[seeds_[i]] != no_index) continue;
      patch_ = i == 0 && first_number != no_index ? first_number
                                                  : static_cast<Index>(partition_.normals.size());
      if (patch_ == partition_.normals.size()) partition_.normals.emplace_back();
      grow(seeds_[i]);
    }
  }

 private:
  struct Member {
    Index face;
    /// The halfedge by which it joined.
    Halfedge entry;
    Vec3 normal;
    double size;
  };

  Member member(Index face, Halfedge entry) const {
    const Corners corners = surface_.corners(face);
    const Vec3 n = area_normal(corners);
    const double size = length(n);
    // A face without area to speak of fits any patch.
    const bool flat = !(size > 1e-9 * (squared_length(corners[1] - corners[0]) +
                                       squared_length(corners[2] - corners[0])));
    return {face, entry, flat ? Vec3{} : (1 / size) * n, size};
  }

  static bool within(const Vec3& a, const Vec3& b, double cosine) {
    return cosine <= -1 || dot(a, b) > cosine - 1e-12 || a == Vec3{} || b == Vec3{};
  }

  bool in_patch(Halfedge h) const {
    return surface_.across(h) != no_index && patch_of_[surface_.across(h) / 3] == patch_;
  }

  bool feasible(const Member& from, const Member& next) const {
    const int shared = 1 + (in_patch(Adjacency::next(next.entry)) ? 1 : 0) +
                       (in_patch(Adjacency::previous(next.entry)) ? 1 : 0);
    if (shared == 3 ||
        (shared == 1 && marks_[surface_.vertex(Adjacency::previous(next.entry))] != 0))
      return false;
    return within(next.normal, direction_,
                  shared == 2 ? std::min(rules_.in_notch, rules_.to_patch) : rules_.to_patch) &&
           within(
               next.normal, from.normal,
               shared == 2 ? std::min(rules_.in_notch, rules_.to_neighbour) : rules_.to_neighbour);
  }

  void add(const Member& next) {
    patch_of_[next.face] = patch_;
    for (const Index v : surface_.mesh().triangles[next.face]) marks_[v] = 1;
    sum_ += next.size * next.normal;
    queue_.push_back(next);
    faces_.push_back(next.face);
  }

  void expand(const Member& current) {
    std::array<Member, 3> free{};
    std::size_t count = 0;
    std::size_t refused = 0;
    std::size_t attached = 0;
    for (Halfedge h = 3 * current.face; h < 3 * current.face + 3; ++h) {
      const Halfedge other = surface_.across(h);
      if (other == no_index) continue;
      attached += patch_of_[other / 3] == patch_ ? 1 : 0;
      if (patch_of_[other / 3] != no_index ||
          (regions_ != nullptr && (*regions_)[other / 3] != (*regions_)[current.face]))
        continue;
      const Member next = member(other / 3, other);
      if (feasible(current, next)) {
        free[count++] = next;
        continue;
      }
      seeds_.push_back(next.face);
      // A face that runs along a crease is no tentacle.
      refused += within(next.normal, current.normal, rules_.to_neighbour) ? 1 : 0;
    }
    if (rules_.drop_tentacles && current.entry != no_index && attached == 1 && refused > 0 &&
        count + refused == 2 && current.normal != Vec3{}) {
      patch_of_[current.face] = no_index;
      marks_[surface_.vertex(Adjacency::previous(current.entry))] = 0;
      sum_ -= current.size * current.normal;
      seeds_.push_back(current.face);
      return;
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (faces_.size() < rules_.most_faces && patch_of_[free[i].face] == no_index &&
          (i == 0 || feasible(current, free[i]))) {
        add(free[i]);
      } else {
        seeds_.push_back(free[i].face);
      }
    }
  }

  void grow(Index seed) {
    sum_ = {};
    faces_.clear();
    add(member(seed, no_index));
    while (!queue_.empty()) {
      direction_ = normalized(sum_);
      front_.swap(queue_);
      queue_.clear();
      for (const Member& current : front_) expand(current);
    }
    partition_.normals[patch_] = sum_;
    for (const Index f : faces_) {
      for (const Index v : surface_.mesh().triangles[f]) marks_[v] = 0;
    }
  }

  const Patch_surface& surface_;
  const Growth_rules& rules_;
  Partition& partition_;
  std::vector<Index>& patch_of_;
  std::vector<std::uint8_t>& marks_;
  const std::vector<Index>* regions_;
  Index patch_ = 0;
  Vec3 sum_{};
  Vec3 direction_{};
  std::vector<Member> queue_;
  std::vector<Member> front_;
  std::vector<Index> faces_;
  std::vector<Index> seeds_;
};

Partition grow_everywhere(const Patch_surface& surface, const Growth_rules& rules,
                          const std::vector<Index>* regions) {
  Partition partition{std::vector<Index>(surface.faces(), no_index), {}};
  std::vector<std::uint8_t> marks(surface.mesh().positions.size());
  Grower grower(surface, rules, partition, marks, regions);
  for (Index f = 0; f < surface.faces(); ++f) {
    if (partition.patch_of_face[f] == no_index) grower.cover_from(f);
  }
  return partition;
}

}  // namespace

Partition grow_patches(const Patch_surface& surface, const Growth_rules& rules) {
  return grow_everywhere(surface, rules, nullptr);
}

Partition split_into_disks(const Patch_surface& surface, const std::vector<Index>& labels) {
  return grow_everywhere(surface, {}, &labels);
}

void regrow_patch(const Patch_surface& surface, const std::vector<Index>& faces,
                  const Growth_rules& rules, Partition& partition,
                  std::vector<std::uint8_t>& marks) {
  const Index number = partition.patch_of_face[faces[0]];
  for (const Index f : faces) partition.patch_of_face[f] = no_index;
  Grower grower(surface, rules, partition, marks);
  grower.cover_from(faces.back(), number);
  for (const Index f : faces) {
    if (partition.patch_of_face[f] == no_index) grower.cover_from(f);
  }
}

}  // namespace whittle::internal
