// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/caps.h"

namespace whittle::internal {

/// Faces to take out, and the caps that close the mesh again.
struct Excision {
  std::vector<Index> faces;
  std::vector<Cap> caps;
  /// A crack may be so narrow that its cap has no area.
  bool may_be_flat = false;
};

Corners corners_of(const Patch_surface& surface, const Cap& cap, const Triangle& t);

std::vector<Index> faces_left(std::size_t faces, const std::vector<Excision>& excisions);

/// `work` with the excisions made. Caps come last, in order, and continue the faces beside them.
Reduced_mesh excised(const Reduced_mesh& work, const std::vector<Excision>& excisions);

/// The excisions that are unsafe when all are made: a cap is missing, crosses something, repeats an
/// edge or leaves a gap.
std::vector<std::size_t> unsafe_excisions(const Reduced_mesh& work,
                                          const std::vector<Excision>& excisions);

constexpr const char* unsafe_reason = "its cap would cross the surface";

}  // namespace whittle::internal
