// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_layout.h"

namespace whittle::internal {

/// Merges neighbours whose chains are all straight within `tolerance`, that meet along one chain
/// only, and whose normals have a cosine of at least `least_cosine` (Ho 1999, section 4.2.6).
void merge_patches(Patch_layout& layout, double tolerance, double least_cosine);

}  // namespace whittle::internal
