// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "defeature/opening.h"
#include "defeature/workpiece.h"

namespace whittle::internal {

/// For the surface of each fillet and chamfer, the two that it joins.
using Supports = std::map<Index, std::array<Index, 2>>;

/// Closes some loops of an opening as a CAD kernel does: the recognised surfaces around them are
/// extended until they meet. The result has the faces of those that had to be triangulated anew,
/// but not the opening's. Nothing if they do not meet, or if no new edges can be found that keep
/// the new faces off the surface. `unsafe_excisions` has the last word.
///
/// Each loop is closed by itself, unless two go round one cylinder. The opening of a net of blends
/// has many loops that depend on each other, so it is first cut across each blend that has
/// `supports`.
std::optional<Excision> heal_by_extension(const Workpiece& piece, const Opening& opening,
                                          const std::vector<Loop>& loops,
                                          const Supports& supports = {});

}  // namespace whittle::internal
