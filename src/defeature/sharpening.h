// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/extension.h"

namespace whittle::internal {

/// Closes the opening that blends leave, where no search for the exact new edges has succeeded.
///
/// Each vertex of a blend goes to the nearest point in which its supports meet, so the blend
/// shrinks to an edge, and the flanks follow. That needs no knowledge of the corners. A free-form
/// flank goes on along its tangent planes, a narrow flank that is overrun goes too, and a blend
/// that stays gets a flat end. `size` is that of the largest blend.
std::optional<Excision> heal_by_sharpening(const Workpiece& piece, std::vector<Index> faces,
                                           const Supports& supports, double size);

}  // namespace whittle::internal
