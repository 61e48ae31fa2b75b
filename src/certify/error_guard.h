// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "certify/fragments.h"
#include "certify/nearness.h"

namespace whittle::internal {

/// Some faces of a mesh, and the triangles that would take their place. Faces and vertices go by
/// their names in the corner table.
struct Local_change {
  std::vector<Index> old_faces;
  /// The old faces that live on, with their new corners and vertices.
  std::vector<Index> new_faces;
  std::vector<Corners> corners;
  std::vector<Triangle> vertices;
  /// Where the first corner of each was, if that is all that changes in them. Else empty.
  std::vector<Vec3> former_corners;
};

/// Keeps a changing mesh within a two-sided Hausdorff distance of its original. Each face holds the
/// fragments of the original that it is near, and is itself proved near the original.
class Error_guard {
 public:
  /// One thread's memory of the change that it last checked.
  struct Scratch {
    Fragment_assigner assigner;
    std::vector<std::pair<Index, double>> shares;
    /// The old faces whose fragments need a new home.
    std::vector<Index> vacated;
  };

  /// `original` must outlive this.
  Error_guard(const Wedge_mesh& original, Tolerances tolerances);

  /// With `anyway`, the change is made ready for `commit` even if it breaks the bound.
  bool allows(const Local_change& change, Scratch& scratch, bool anyway = false) const;
  /// Takes over the change that `scratch` last allowed. Changes with no face in common may run at
  /// once.
  void commit(const Local_change& change, Scratch& scratch);

  /// Later changes may use only this share of the tolerances, which leaves room for those after
  /// them.
  void use_share(double share);

  /// Adds the corners of the original's fragments that a face is near.
  void add_fragment_corners(Index face, std::vector<Vec3>& corners) const;
  const Triangle_tree& original() const { return original_->nearness.tree(); }
  double limit() const { return in_use_->limit; }

  /// The distance that is proved for the mesh as it is now.
  double bound() const;

 private:
  struct Original {
    const Wedge_mesh& mesh;
    Nearness nearness;
    Tolerances tolerances;
  };

  /// The easy case. Of two faces that differ in one corner, the first lies as near to the other,
  /// `face`, as its `corner` does. Returns what was `proved` plus that, if it is within the limit.
  std::optional<double> carried_over(double proved, const Vec3& corner, const Corners& face) const;
  void keep_fragments(const Local_change& change, Scratch& scratch) const;
  bool assign_fragments(const Local_change& change, Scratch& scratch, bool unlimited) const;

  std::shared_ptr<const Original> original_;
  std::shared_ptr<const Tolerances> in_use_;
  /// A face that has not changed holds only itself, and has no entry.
  std::vector<std::shared_ptr<const Covered_fragments>> covered_;
};

}  // namespace whittle::internal
