// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <set>

#include "defeature/extension.h"
#include "defeature/flank_patch.h"

namespace whittle::internal {

/// The outline of an opening and the surfaces along it, with the means to fill those up to new
/// edges. The ways of finding such edges derive from it.
class Flanked_opening {
 public:
  Flanked_opening(const Workpiece& piece, const Opening& opening, const std::vector<Loop>& loops)
      : piece_(piece),
        surface_(piece.surface()),
        opening_(opening),
        loops_(loops),
        tolerance_(piece.surface_tolerance()) {}

 protected:
  /// A halfedge of the outline.
  struct Step {
    Halfedge halfedge;
    Index flank;
    Index next;
    /// The halfedges of the outer faces that leave its target, from its own flank's on, but for the
    /// last.
    std::vector<Halfedge> spokes = {};
  };

  const Vec3& from(const Step& step) const { return surface_.position(step.halfedge); }
  const Vec3& to(const Step& step) const {
    return surface_.position(Adjacency::next(step.halfedge));
  }
  Vec3 direction(const Step& step) const { return normalized(to(step) - from(step)); }
  Index flank_of(Index surface) const {
    const auto found = flank_of_surface_.find(surface);
    return found == flank_of_surface_.end() ? no_index : found->second;
  }
  Index flank_at(Index face) const { return flank_of(piece_.surface_at(face)); }
  Vec3 representable(const Vec3& p) const {
    return representable_in(surface_.mesh().position_type, p);
  }

  /// Returns false if the outline touches a border.
  bool find_flanks();
  /// Halves the edge until it follows its curve, and gives the pieces to both flanks.
  bool trace(const New_edge& edge, int depth, std::vector<std::vector<Patch_edge>>& outlines) const;
  /// \pre The flank is of a known kind.
  bool fill(Index flank, const std::vector<Patch_edge>& outline, Excision& excision) const;
  Cap cap_of(const std::vector<Corners>& triangles, Index flank,
             const std::vector<Index>& replaced) const;

  const Workpiece& piece_;
  const Patch_surface& surface_;
  const Opening& opening_;
  const std::vector<Loop>& loops_;
  double tolerance_;
  std::vector<Flank> flanks_;
  std::map<Index, Index> flank_of_surface_;
  /// For each flank, its faces that touch the outline.
  std::vector<std::set<Index>> beside_;
  std::vector<Step> steps_;
  /// The outline's vertices, each with a corner of an outer face.
  std::map<Vec3, Halfedge> vertices_;

 private:
  /// How much of a flank is triangulated anew. Where it shrinks, or only just grows, adding faces
  /// is not enough.
  enum class Reach { none, beside, whole };

  bool lies_on(const Flank& flank, Index number, const Corners& t) const;
  void add_flank(Index face);
  std::vector<Index> faces_within(Reach reach, Index flank) const;
  std::vector<Index> nearest_faces(const std::vector<Corners>& triangles,
                                   const std::vector<Index>& faces) const;
};

}  // namespace whittle::internal
