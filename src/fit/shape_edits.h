// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "collapse/collapser.h"
#include "mesh/size_field.h"

namespace whittle::internal {

/// How long edges may be.
struct Edge_limit {
  double longest = infinity;
  const Size_field* sizes = nullptr;
  /// How far the mesh may lie from the places that ask for those.
  double reach = 0;

  double between(const Vec3& a, const Vec3& b) const {
    return sizes == nullptr ? longest : (1 - 1e-6) * sizes->at(0.5 * (a + b), reach, longest);
  }
  bool allows(const Vec3& a, const Vec3& b) const {
    return squared_length(b - a) <= square(between(a, b));
  }
};

/// Flips, collapses and moves that raise the least angle around them, and make no edge too long.
/// Each asks the guards last.
class Shape_edits {
 public:
  /// `error` is the bound that the guards hold, or less.
  Shape_edits(Collapser& collapser, const Edge_limit& limit, double error,
              const Move_rules& moves = {})
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        limit_(limit),
        error_(error),
        moves_(moves),
        faces_(mesh_.faces.size()) {}

  void set_error(double error) { error_ = error; }
  /// Those that are alive, if the mesh was compact at the start.
  std::size_t faces() const { return faces_; }

  bool flip(Corner corner);
  /// Flips around a vertex, and on from there, while that helps.
  void flip_around(Index v);
  /// It also takes a collapse that lowers the least angle, but not below that of the sine `enough`.
  bool collapse(Index a, Index b, double enough);
  bool move(Index v) { return move(v, std::nullopt); }
  /// Moves a vertex within the plane of one of its faces, whatever anchors it.
  bool move_freely(Index v, Index face) { return move(v, face); }
  /// Merges the corner of a flat face into the long edge that it lies across from.
  bool flatten(Corner long_edge, double enough);
  /// Splits an edge, and flips around the new vertex.
  bool split(Index a, Index b, double share);

  /// Whether the faces at a vertex have changed in this round or the last.
  bool has_changed(Index v) const {
    return v >= changed_in_.size() || changed_in_[v] + 1 >= round_;
  }
  void next_round() { ++round_; }
  void mark_all_changed() { changed_in_.clear(); }

 private:
  using Ring = Few<std::array<Index, 2>>;

  void mark_changed(Index v);
  /// The far edges of the faces that would be left at the merged vertex. Returns the least sine of
  /// those there now.
  double gather(Index a, Index b, Ring& ring);
  /// Negative if an edge would be too long.
  double least_sine_at(const Vec3& position, const Ring& ring) const;
  /// Whether the face (a, b, c) would nearly fold onto the one that is beyond (a, b) now.
  bool folds_over(Index a, Index b, const Vec3& c) const;
  /// The same for any face of the ring. Small steps could close a sharp wedge bit by bit.
  bool folds_at(const Vec3& position, const Ring& ring) const;
  /// Toward where the ring's faces are roundest, in the directions in which `matrix` is flat.
  Vec3 step_to_rounder(const Vec3& from, const Ring& ring, const Symmetric& matrix,
                       double flatness) const;
  bool move(Index v, std::optional<Index> free_in);
  void carry_attributes(Index v, const Vec3& from);

  Collapser& collapser_;
  Corner_table& mesh_;
  Edge_limit limit_;
  double error_;
  Move_rules moves_;
  std::size_t faces_;
  Workspace work_;
  std::vector<Index> changed_in_;
  Index round_ = 0;
};

}  // namespace whittle::internal
