// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/enclosure.h"
#include "collapse/collapser.h"

namespace whittle::internal {

/// Moves each vertex outward, as far as is valid, until its faces have moved by `distance`, or it
/// has by `reach`.
void inflate(Collapser& collapser, double distance, double reach);

/// Pushes out, collapses and flips the faces that are not yet clear of the solid, in steps of about
/// `distance`. Returns a point of one that stays so, if any does. It compacts the mesh.
std::optional<Vec3> clear_of_solid(Collapser& collapser, const Enclosure& solid, double distance);

}  // namespace whittle::internal
