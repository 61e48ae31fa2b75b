// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "certify/assigner.h"
#include "certify/running_bound.h"

namespace whittle::internal {

/// Keeps a changing mesh within a two-sided Hausdorff distance of its original, and as like it as a
/// `Likeness` asks. Each face holds the fragments of the original that it is near, and is itself
/// proved near the original.
class Error_guard {
 public:
  struct Proof {
    Fragments fragments;
    /// No point of the face is farther than this from the original.
    double nearness = 0;
    /// The face of the original that it descends from, whose region it is in.
    Index source = no_index;
  };

  /// The change that was last checked.
  struct Scratch {
    Homes homes;
    /// One for each new face, and perhaps more.
    std::vector<Proof> proofs;
    /// Set if it was refused. If a step of the new faces' first corner would mend the fault that
    /// was found, it is that step, and otherwise zero.
    std::optional<Vec3> remedy;
  };

  /// `original` must outlive this.
  Error_guard(const Wedge_mesh& original, Tolerances tolerances, Likeness likeness = {});

  /// With `anyway`, the change is made ready for `commit` even if it breaks the bound.
  bool allows(const Local_change& change, Scratch& scratch, bool anyway = false) const;
  /// Takes over the change that `scratch` last allowed.
  void commit(const Local_change& change, Scratch& scratch);

  /// Whether it holds nothing that a `Running_bound` does not.
  bool holds_only_distance() const {
    return !holds_rows() && !reference_->keeps_regions() && in_use_->of_face.empty();
  }
  /// Whether a change of attributes alone must be asked for.
  bool holds_rows() const { return !reference_->lift.empty(); }
  /// Takes over a compact mesh that `bound` has followed from the original. Returns false, and is
  /// of no further use, if it finds no faces for some fragments.
  bool take_over(const Corner_table& mesh, const Running_bound& bound);

  /// Later changes may use only this share of the tolerances, which leaves room for those after
  /// them.
  void use_share(double share);

  const Reference& reference() const { return *reference_; }
  double limit() const { return in_use_->limit; }

  /// The distance that is proved for the mesh as it is now.
  double bound() const;
  /// For each of `Likeness::attributes`, its largest gap at a corner of a fragment, as a length.
  std::vector<double> attribute_gaps(const Corner_table& mesh) const;

 private:
  /// Null for a face that has not changed, which holds only itself.
  const Proof* proof_of(Index face) const {
    return slots_[face] == no_index ? nullptr : &proofs_[slots_[face]];
  }
  template <class Holds>
  bool all_fragments(Index face, const Holds& holds) const {
    return proof_of(face) != nullptr ? proof_of(face)->fragments.all(holds) : holds(Fragment{face});
  }
  bool keeps_fragments(const Local_change::Face& face) const { return face.rests && !holds_rows(); }

  void set_homes(const Local_change& change, Scratch& scratch) const;
  bool is_refuted(const Local_change& change, Scratch& scratch) const;
  Vec3 remedy_for(const Vec3& way, double weight) const;
  Vec3 remedy_for(const Vec3& homeless, const Homes& homes) const;
  bool lift_homes(const Local_change& change, Scratch& scratch) const;
  bool assign_fragments(const Local_change& change, Scratch& scratch,
                        const Tolerances* tolerances) const;
  double nearness_of(const Local_change::Face& face, std::size_t i, Scratch& scratch) const;

  std::shared_ptr<const Reference> reference_;
  std::shared_ptr<const Tolerances> tolerances_;
  std::shared_ptr<const Tolerances> in_use_;
  /// By name, each face's place in `proofs_`.
  std::vector<Index> slots_;
  std::vector<Proof> proofs_;
  std::vector<Index> free_slots_;
};

}  // namespace whittle::internal
