// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "certify/error_guard.h"
#include "support/few.h"

namespace whittle::internal {

/// Searches from `start` for the apex of a fan over `ring` that has the least largest distance from
/// the part of the original that `faces` are near, both ways. It keeps to the planes of `own`.
/// Nothing if that distance stays over the guard's limit.
///
/// Each step solves least squares, in which a point's weight grows with its distance in the steps
/// before (Lawson 1961).
std::optional<Vec3> minimax_position(const Error_guard& guard, const std::vector<Index>& faces,
                                     const Few<std::array<Vec3, 2>>& ring, Vec3 start,
                                     const std::vector<Kept_plane>& planes, Plane_set own,
                                     int steps);

}  // namespace whittle::internal
