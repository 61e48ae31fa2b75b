// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/rims.h"
#include "whittle/defeature.h"

namespace whittle::internal {

/// A letter is engraved or embossed by under this share of its size.
constexpr double deepest_letter = 0.35;

/// The size by which each feature is judged: its diameter, or for a letter that of the largest in
/// its word. Letters are shallow cavities or bumps of one depth, side by side in one plane. Each
/// feature has one of its rims.
std::vector<double> sizes_by_word(const Patch_surface& surface,
                                  const std::vector<Feature>& features,
                                  const std::vector<const Ring*>& rims);

}  // namespace whittle::internal
