// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/patch_growth.h"

namespace whittle::internal {

/// Few, large patches that each face one way: their normals span up to 180 degrees, and they end at
/// sharp edges (Ho 1999, section 3.4.1). The scraps between them go to their neighbours.
Partition terrain_patches(const Patch_surface& surface);

}  // namespace whittle::internal
