// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <vector>

#include "mesh/adjacency.h"

namespace whittle::internal {

/// The faces that must turn over for each sheet to be wound like the larger part of its area. A
/// one-sided sheet, such as a Moebius strip, is left as it is. A sheet goes on only between faces
/// that `are_one_sheet`.
std::vector<Index> faces_wound_wrongly(const Wedge_mesh& mesh, const Adjacency& adjacency,
                                       const std::function<bool(Index, Index)>& are_one_sheet);

/// The faces of the closed pieces that face inward, unless they may be voids in another, and of all
/// pieces within those.
std::vector<Index> faces_of_inverted_solids(const Wedge_mesh& mesh);

/// The faces that repeat an earlier one exactly: vertices, winding, wedges and group.
std::vector<Index> doubled_faces(const Wedge_mesh& mesh, const Adjacency& adjacency);

}  // namespace whittle::internal
