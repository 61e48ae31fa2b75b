// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse by the quadric of geometry alone (Garland and Heckbert 1997).
///
/// Unless it is `plain`, it differs from the paper: it is memoryless and volume-preserving, weighs
/// planes by area, collapses in batches, and fits the result. Attributes are interpolated from the
/// nearest point of the old faces.
extern const Driver gh97_driver;

}  // namespace whittle::internal
