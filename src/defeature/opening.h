// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tsl/robin_set.h>

#include "defeature/rims.h"
#include "support/hash.h"

namespace whittle::internal {

/// Faces that are to go, and the outline that they leave.
class Opening {
 public:
  Opening(const Patch_surface& surface, std::vector<Index> faces);

  const std::vector<Index>& faces() const { return faces_; }
  bool has(Index face) const { return members_.count(face) > 0; }
  /// False if it reaches a border or a branch, and so has no outline.
  bool is_bounded() const { return is_bounded_; }
  /// Halfedges of its own faces.
  const std::vector<Loop>& loops() const { return loops_; }
  /// A loop from the other side.
  Ring rim(const Loop& loop) const;

 private:
  const Patch_surface& surface_;
  std::vector<Index> faces_;
  tsl::robin_set<Index, Scramble> members_;
  std::vector<Loop> loops_;
  bool is_bounded_ = true;
};

}  // namespace whittle::internal
