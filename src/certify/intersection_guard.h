// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/local_change.h"
#include "geometry/contact.h"
#include "geometry/self_intersections.h"
#include "geometry/transform.h"
#include "mesh/corner_table.h"

namespace whittle::internal {

/// Keeps a changing mesh from touching or piercing itself, or its neighbours, where it did not. It
/// holds a copy of the mesh, under the names that `Local_change` uses, and takes one change at a
/// time.
class Intersection_guard {
 public:
  /// Another mesh, or another instance of this one, that is drawn nearby.
  struct Neighbour {
    const Intersection_guard* guard;
    /// From this mesh's coordinates to the neighbour's.
    Transform into;
    /// Where it may come to be, in this mesh's coordinates.
    Box zone;
  };

  /// Faces that overlap by no more than `depth` only touch. `is_clean` says that none do now.
  Intersection_guard(const Corner_table& mesh, double depth, bool is_clean);
  Intersection_guard(const Intersection_guard&) = delete;
  Intersection_guard& operator=(const Intersection_guard&) = delete;
  ~Intersection_guard() = default;

  /// Takes over the mesh as it is now.
  void reset(const Corner_table& mesh);
  /// The mesh will stay within `room`, on which the neighbours' own lists rely.
  void set_neighbours(std::vector<Neighbour> neighbours, const Box& room);
  bool pierces(const Neighbour& neighbour) const;

  /// New faces may touch where an old one did, and pierce where an old one did.
  bool allows(const Local_change& change) const;
  void commit(const Local_change& change);
  /// How many changes there have been.
  std::size_t clock() const { return clock_; }
  /// As `allows`, for a change that was allowed at an earlier time.
  bool still_allows(const Local_change& change, std::size_t allowed_at) const;

 private:
  /// The worst of the triangle's contacts, but it stops looking at one that is `enough`.
  Contact contact_here(const Triangle& vertices, const Corners& corners,
                       const std::vector<Index>& ignored, double depth, Contact enough) const;
  Contact contact_with(const Neighbour& neighbour, const Corners& corners,
                       const Local_change* change, Contact enough) const;
  Contact worst_contact(const Triangle& vertices, const Corners& corners,
                        const Local_change* change, Contact enough) const;
  void rebuild();

  double depth_;
  bool is_clean_;
  std::vector<Neighbour> neighbours_;
  std::optional<Box> room_;
  /// By name. A dead face starts with `no_index`.
  std::vector<Vec3> positions_;
  std::vector<Triangle> faces_;
  /// The tree's entries are the faces that were alive at its last build. One that was added since
  /// hangs on its parent's entry.
  std::vector<Triangle> entries_;
  std::vector<Index> name_of_entry_;
  std::vector<Index> entry_of_name_;
  std::vector<Index> next_at_entry_;
  std::size_t changes_ = 0;
  std::optional<Triangle_tree> tree_;

  struct Recent_change {
    Box box;
    Few<Index> faces;
  };
  /// The last few, by their times modulo the size.
  std::vector<Recent_change> recent_;
  std::size_t clock_ = 0;
};

/// Whether the faces meet in any way in which `original` does not, nearby.
bool has_new_self_intersections(const std::vector<Vec3>& positions,
                                const std::vector<Triangle>& triangles, const Wedge_mesh& original,
                                double depth);

/// How many pairs of faces touch, and how many pierce each other.
struct Contact_counts {
  std::size_t touching = 0;
  std::size_t piercing = 0;
};
Contact_counts count_contacts(const std::vector<Vec3>& positions,
                              const std::vector<Triangle>& triangles, double depth);

}  // namespace whittle::internal
